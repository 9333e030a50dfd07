#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/navigation.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/patterns.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t most_steps = 256;

/// The steps whose nodes may be in a value. It has none for a node that is known to be whole.
using Steps = std::vector<std::uint32_t>;
constexpr std::uint32_t root_step = 0;

bool gives_root(const QName& function) {
  return function.is(ns::fn, "doc") || function.is(ns::fn, "root") ||
         function.is(ns::active, "doc") || function.is(ns::pando, "version") ||
         function.is(ns::pando, "value");
}

/// Whether it can see, or tell, what lies beside or above the nodes that it is given. Collections
/// count too, since stages name their nodes by row.
bool looks_around(const Expr& expr) {
  if (expr.kind == Kind::step) {
    return expr.as<Step>().axis > Axis::self;
  }
  if (is_update(expr.kind)) {
    // Each child of the target may then have to undeclare a new prefix.
    return !expr.statics->copy_namespaces_inherit;
  }
  if (needs_places(expr)) {
    return true;
  }
  const BuiltinOverload* builtin = builtin_of(expr);
  if (builtin == nullptr) {
    return false;
  }
  return (expr.kind == Kind::function_reference && gives_root(builtin->name)) ||
         is_among(builtin->name.local(),
                  {"collection", "id", "idref", "element-with-id", "path", "generate-id"});
}

/// The step under some filters.
const Expr& unfiltered(const Expr& expr) {
  return expr.kind == Kind::filter ? unfiltered(expr[0]) : expr;
}

bool selects_elements(const Expr& expr) {
  return expr.kind == Kind::step && expr.as<Step>().test.kind == NodeKind::element &&
         !expr.as<Step>().test.annotation;
}

/// Whether it is `A//name`, with any predicates.
bool is_search(const Expr& path) {
  const Expr& last = unfiltered(path[1]);
  return path.kind == Kind::path && path[0].kind == Kind::path && is_double_slash(path[0][1]) &&
         referenced_variable(path[0][1][0]) == path[0].as<Focused>().focus.item &&
         selects_elements(last) && last.as<Step>().axis == Axis::child &&
         referenced_variable(last[0]) == path.as<Focused>().focus.item;
}

/// Only what is plain before the query runs narrows a guard.
void set_guard(Projection::Step& step, const Focused& filter) {
  const PatternPlan plan = patterns_of(filter);
  const std::vector<TreePattern> bound =
      plan.bind([&](std::size_t index) -> std::optional<Sequence> {
        const auto& [pattern, node, test, value] = plan.probes[index];
        const GlobalVariable* global =
            value->kind == Kind::global ? value->as<GlobalReference>().global : nullptr;
        if (global != nullptr && global->external && global->name &&
            test != PatternPlan::Probe::Test::word &&
            (!global->type || global->type->item.type == Type::string)) {
          step.parameters.push_back({node, global->name});
        }
        return value->kind == Kind::literal ? std::optional<Sequence>(value->as<Literal>().value)
                                            : std::nullopt;
      });
  step.guard = (bound.empty() ? plan.patterns : bound).front();
}

class Projector {
public:
  explicit Projector(const Program& program) : program_(program) {
    projection_.steps.front().whole = false;
  }

  Projection project() && {
    for (const FunctionDeclaration& function : program_.functions) {
      keep_whole(visit(*function.body));
    }
    keep_whole(visit(*program_.body));
    for (const GlobalVariable& global : program_.globals) {
      steps_of(global);
    }
    return given_up_ ? Projection() : std::move(projection_);
  }

private:
  /// Of the expression's items, only the first `wanted` are used.
  Steps visit(const Expr& expr, std::uint64_t wanted = UINT64_MAX) {
    check_stack();
    given_up_ = given_up_ || looks_around(expr);
    if (given_up_) {
      return {};
    }
    switch (expr.kind) {
      case Kind::variable: return variables_[referenced_variable(expr)];
      case Kind::global: return steps_of(*expr.as<GlobalReference>().global);
      case Kind::root: visit(expr[0]); return {root_step};
      case Kind::step: return step(expr.as<Step>(), 1, wanted);
      case Kind::filter: return filter(expr.as<Focused>());
      case Kind::path:
      case Kind::simple_map:
        if (is_search(expr)) {
          searches_.insert(&unfiltered(expr[1]));
        }
        bind(expr.as<Focused>().focus.item, is_search(expr) ? expr[0][0] : expr[0]);
        return visit(expr[1], expr[1].kind == Kind::step ? wanted : UINT64_MAX);
      case Kind::for_clause: bind(expr.as<ForClause>().variable, expr[0]); return {};
      case Kind::let_clause: bind(expr.as<LetClause>().variable, expr[0]); return {};
      case Kind::if_: visit(expr[0]); return visit_from(expr, 1);
      case Kind::flwor:
      case Kind::sequence:
      case Kind::union_:
      case Kind::intersect:
      case Kind::except: return visit_from(expr, 0);
      case Kind::where_clause:
      case Kind::or_:
      case Kind::and_:
      case Kind::node_comparison:
      case Kind::delete_: visit_from(expr, 0); return {};
      case Kind::insert: return update(expr[1], expr[0]);
      case Kind::replace_node:
      case Kind::replace_value: return update(expr[0], expr[1]);
      case Kind::call: return call(expr);
      default: keep_whole(visit_from(expr, 0)); return {};
    }
  }

  Steps visit_from(const Expr& expr, std::size_t first_operand) {
    Steps steps;
    for (const ExprPtr& operand : std::span(expr.operands).subspan(first_operand)) {
      std::ranges::copy(visit(*operand), std::back_inserter(steps));
    }
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
  }

  Steps bind(const Variable* variable, const Expr& value) {
    Steps steps = visit(value);
    return variables_[variable] = std::move(steps);
  }

  Steps steps_of(const GlobalVariable& global) {
    if (globals_.try_emplace(&global).second) {
      Steps steps = global.value ? visit(*global.value) : Steps();
      if (&global == program_.context_item.variable) {
        steps.push_back(root_step);
      }
      globals_[&global] = std::move(steps);
    }
    return globals_[&global];
  }

  Steps step(const Step& step, std::uint64_t first, std::uint64_t last) {
    Steps origins = visit(step[0]);
    if (step.axis == Axis::self) {
      return origins;
    }
    if (step.axis == Axis::attribute) {
      return {};
    }
    if (step.axis > Axis::descendant || !selects_elements(step)) {
      keep_whole(origins);
      return {};
    }
    Projection::Step selecting{.name = step.test.name, .deep = true};
    if (step.axis == Axis::child) {
      selecting = {step.test.name, first, last, false, {}, searches_.contains(&step)};
    }
    Steps added;
    for (const std::uint32_t origin : origins) {
      added.push_back(static_cast<std::uint32_t>(projection_.steps.size()));
      projection_.steps.push_back(selecting);
      projection_.steps[origin].next.push_back(added.back());
      projection_.steps[origin].is_searched |= selecting.deep;
    }
    given_up_ = given_up_ || projection_.steps.size() > most_steps;
    return added;
  }

  Steps filter(const Focused& filter) {
    if (const std::optional<std::int64_t> position = small_count(filter[1])) {
      const bool on_step = filter[0].kind == Kind::step && !looks_around(filter[0]);
      return on_step ? step(filter[0].as<Step>(), *position, *position)
                     : visit(filter[0], *position);
    }
    Steps steps = bind(filter.focus.item, filter[0]);
    visit(filter[1]);
    const bool is_first_test =
        selects_elements(filter[0]) && filter[0].as<Step>().axis <= Axis::descendant;
    if (is_first_test && !is_positional(filter) && !filter.facts.has(Effects::observable)) {
      for (const std::uint32_t step : steps) {
        set_guard(projection_.steps[step], filter);
      }
    }
    return steps;
  }

  Steps call(const Expr& call) {
    const std::string_view name = called_builtin(call);
    if (name == "head") {
      return visit(call[0], 1);
    }
    Steps arguments = visit_from(call, 0);
    if (is_among(name, {"zero-or-one", "exactly-one", "one-or-more", "reverse", "tail"})) {
      return arguments;
    }
    if (!is_among(name, {"count", "exists", "empty", "not", "boolean", "name", "local-name",
                         "node-name", "namespace-uri", "root"})) {
      keep_whole(arguments);
    }
    const BuiltinOverload* builtin = builtin_of(call);
    return builtin != nullptr && gives_root(builtin->name) ? Steps{root_step} : Steps();
  }

  /// What is left unchanged below a target is not read.
  Steps update(const Expr& target, const Expr& content) {
    visit(target);
    keep_whole(visit(content));
    return {};
  }

  void keep_whole(const Steps& steps) {
    for (const std::uint32_t step : steps) {
      projection_.steps[step].whole = true;
    }
  }

  const Program& program_;
  Projection projection_;
  bool given_up_ = false;
  /// The steps after `//`.
  std::unordered_set<const Expr*> searches_;
  std::unordered_map<const Variable*, Steps> variables_;
  std::unordered_map<const GlobalVariable*, Steps> globals_;
};

}  // namespace

// doc('d')/a/b[2]/c  ->  the same, over a document of which only that c and the way to it are
// loaded
void project_documents(Program& program) {
  program.projection = Projector(program).project();
}

}  // namespace pando::ast
