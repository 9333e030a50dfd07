#include "xquery/compile/needs.hpp"

#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/usage.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

Need of_usage(const Expr& expr, std::size_t index, Need result) {
  if (passes_through(expr, index)) {
    return result;
  }
  switch (usage_of_operand(expr, index, Usage::identity)) {
    case Usage::atoms: return Need::value;
    case Usage::content: return Need::subtree;
    default: return Need::identity;
  }
}

Need of_argument(const FunctionCall& call, std::size_t index, Need result) {
  if (const FunctionDeclaration* declared = call.callee.declared) {
    const std::optional<SequenceType>& type = declared->parameters[index]->type;
    return type && is_atomic(type->item.type) ? Need::value : Need::identity;
  }
  const std::string_view name = called_builtin(call);
  if (is_among(name, {"count", "exists", "empty"})) {
    return Need::presence;
  }
  if (index == 0 && is_among(name, {"head", "tail", "subsequence", "reverse", "zero-or-one",
                                    "exactly-one", "one-or-more"})) {
    return result;
  }
  if (name == "string") {
    return Need::value;
  }
  const bool looks_down = is_among(name, {"name", "local-name", "node-name", "namespace-uri", "not",
                                          "boolean", "deep-equal", "has-children"});
  return looks_down || calls_own(call, "contains-word") ? Need::subtree
                                                        : of_usage(call, index, result);
}

}  // namespace

std::optional<Need> Needs::of(const Expr& expr) const {
  const auto found = expressions_.find(&expr);
  return found == expressions_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Need> Needs::of(const Variable* variable) const {
  const auto found = variables_.find(variable);
  return found == variables_.end() ? std::nullopt : std::optional(found->second);
}

Need Needs::of_bound(const Variable* variable) const {
  return variable->type || is_id_taken(variable) ? Need::identity
                                                 : of(variable).value_or(Need::presence);
}

void Needs::visit(const Expr& expr, Need need) {
  check_stack();
  if (expr.kind == Kind::let_clause) {
    const Variable* variable = expr.as<LetClause>().variable;
    if (!of(variable) && of_bound(variable) == Need::presence &&
        !expr.facts.has(Effects::observable)) {
      return;
    }
  }
  expressions_[&expr] = need;
  if (const Variable* variable = referenced_variable(expr)) {
    Need& most = variables_[variable];
    most = std::max(most, need);
  } else if (calls_own(expr, "id") && referenced_variable(expr[0]) != nullptr) {
    ids_.insert(referenced_variable(expr[0]));
    return;
  }
  for (std::size_t i = expr.operands.size(); i-- > 0;) {
    visit(expr[i], of_operand(expr, i, need));
  }
}

Need Needs::of_operand(const Expr& expr, std::size_t index, Need result) const {
  switch (expr.kind) {
    case Kind::for_clause: return of_bound(expr.as<ForClause>().variable);
    case Kind::let_clause: return of_bound(expr.as<LetClause>().variable);
    case Kind::group_by_clause: {
      const auto& clause = expr.as<GroupByClause>();
      return index < clause.keys.size() ? Need::value : of_bound(clause.results[index]);
    }
    case Kind::step:
      return expr.as<Step>().axis <= Axis::self ? std::max(result, Need::subtree) : Need::identity;
    case Kind::simple_map:
    case Kind::path: return of_path_operand(expr.as<Focused>(), index, result);
    case Kind::filter:
      return index == 0 ? std::max(result, of_bound(expr.as<Focused>().focus.item)) : Need::subtree;
    case Kind::where_clause:
    case Kind::and_:
    case Kind::or_: return Need::subtree;
    case Kind::if_: return index == 0 ? Need::subtree : result;
    case Kind::call: return of_argument(expr.as<FunctionCall>(), index, result);
    default: return of_usage(expr, index, result);
  }
}

Need Needs::of_path_operand(const Focused& path, std::size_t index, Need result) const {
  if (maps_each(path)) {
    return index == 0 ? of_bound(path.focus.item) : result;
  }
  // The result is sorted, which copies allow only within one of them.
  const Need sorted = lies_in_one_tree(path) ? std::max(result, Need::subtree) : Need::identity;
  return index == 0 ? std::max(sorted, of_bound(path.focus.item)) : sorted;
}

bool Needs::lies_in_one_tree(const Expr& nodes) const {
  check_stack();
  switch (nodes.kind) {
    case Kind::step:
    case Kind::filter: return lies_in_one_tree(nodes[0]);
    case Kind::path:
      return reach_from(*nodes.as<Focused>().focus.item, nodes[1]) == Reach::subtree &&
             lies_in_one_tree(nodes[0]);
    default: {
      const auto value = lets_.find(referenced_variable(nodes));
      return nodes.facts.at_most_one() ||
             (value != lets_.end() && lies_in_one_tree(*value->second));
    }
  }
}

}  // namespace pando::ast
