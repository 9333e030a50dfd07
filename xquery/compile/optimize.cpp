#include "xquery/compile/optimize.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"

namespace pando::ast {
namespace {

struct Rewrite {
  std::string_view name;
  void (*apply)(Program& program);
};

constexpr Rewrite rewrites[] = {
    {"project-documents", project_documents},
    {"inline-functions", inline_functions},
    {"merge-flwors", merge_flwors},
    {"inline-lets", inline_lets},
    {"fold-constants", fold_constants},
    {"push-down-conditions", push_down_conditions},
    {"fuse-steps", fuse_steps},
    {"scan-descendants", scan_descendants},
    {"share-roots", share_roots},
    {"joins", plan_joins},
    {"hoist-invariants", hoist_invariants},
    {"broadcast-values", broadcast_values},
    {"stages", plan_stages},
    {"indexes", plan_indexes},
};

void forget_facts(Expr& expr) {
  expr.facts = {.effects = Effects::all};
  for (const ExprPtr& operand : expr.operands) {
    forget_facts(*operand);
  }
}

}  // namespace

std::vector<std::string_view> rewrite_names() {
  std::vector<std::string_view> names;
  for (const Rewrite& rewrite : rewrites) {
    names.push_back(rewrite.name);
  }
  return names;
}

void check_rewrite_names(std::span<const std::string> names) {
  const std::vector<std::string_view> known = rewrite_names();
  for (const std::string& name : names) {
    if (name != "all" && std::ranges::find(known, name) == known.end()) {
      throw std::invalid_argument(fmt::format("there is no rewrite '{}'; the names are all, {}",
                                              excerpt(name), fmt::join(known, ", ")));
    }
  }
}

void optimize(Program& program, std::span<const std::string> disabled) {
  check_rewrite_names(disabled);
  const auto is_disabled = [disabled](std::string_view name) {
    return std::ranges::find(disabled, name) != disabled.end();
  };
  if (is_disabled("all")) {
    for_each_body(program, [](ExprPtr& body) { forget_facts(*body); });
    return;
  }
  infer(program);
  for (const Rewrite& rewrite : rewrites) {
    if (!is_disabled(rewrite.name)) {
      rewrite.apply(program);
    }
  }
}

}  // namespace pando::ast
