#include "xquery/compile/optimize.hpp"

#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"

namespace pando::ast {
namespace {

struct Rewrite {
  std::string_view name;
  void (*apply)(Program& program);
};

constexpr Rewrite rewrites[] = {
    {"merge-flwors", merge_flwors},
    {"inline-lets", inline_lets},
    {"push-down-conditions", push_down_conditions},
    {"fuse-steps", fuse_steps},
    {"scan-descendants", scan_descendants},
    {"joins", plan_joins},
    {"hoist-invariants", hoist_invariants},
    {"stages", plan_stages},
};

void check_known(std::string_view name) {
  std::string known = "all";
  for (const Rewrite& rewrite : rewrites) {
    if (rewrite.name == name) {
      return;
    }
    known.append(", ").append(rewrite.name);
  }
  raise("FOER0000", "there is no rewrite '{}'; the names are {}", excerpt(name), known);
}

void forget_facts(Expr& expr) {
  expr.facts = {.effects = Effects::all};
  for (const ExprPtr& operand : expr.operands) {
    forget_facts(*operand);
  }
}

}  // namespace

void optimize(Program& program, std::span<const std::string> disabled) {
  const auto is_disabled = [disabled](std::string_view name) {
    return std::ranges::find(disabled, name) != disabled.end();
  };
  if (is_disabled("all")) {
    for_each_body(program, [](ExprPtr& body) { forget_facts(*body); });
    return;
  }
  std::ranges::for_each(disabled, check_known);
  infer(program);
  for (const Rewrite& rewrite : rewrites) {
    if (!is_disabled(rewrite.name)) {
      rewrite.apply(program);
    }
  }
}

}  // namespace pando::ast
