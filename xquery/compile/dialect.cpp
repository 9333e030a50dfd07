#include "xquery/compile/dialect.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/keywords.hpp"

namespace pando::ast {
namespace {

using Origin = JoinedPattern::Origin;

/// Each use of a `let` variable reads its value again, so the reading is bounded.
constexpr unsigned most_visits = 2048;

std::optional<std::string> text_of(const Expr& expr) {
  if (expr.kind != Kind::literal || expr.as<Literal>().value.type() != Type::string) {
    return std::nullopt;
  }
  return std::string(expr.as<Literal>().value.as_text());
}

/// Of `'a'` or `('a', 'b')`, in order; none of anything else.
std::vector<std::string> texts_of(const Expr& expr) {
  if (std::optional<std::string> text = text_of(expr)) {
    return {std::move(*text)};
  }
  std::vector<std::string> texts;
  for (const ExprPtr& part : expr.operands) {
    std::optional<std::string> text = text_of(*part);
    if (!text || expr.kind != Kind::sequence) {
      return {};
    }
    texts.push_back(std::move(*text));
  }
  std::ranges::sort(texts);
  return texts;
}

}  // namespace

LetValues let_values_of(Program& program) {
  LetValues values;
  for_each_body(program, [&values](ExprPtr& body) {
    for_each_subexpression(*body, [&values](const Expr& part) {
      if (part.kind == Kind::let_clause && !part.as<LetClause>().variable->type) {
        values[part.as<LetClause>().variable] = &part[0];
      }
    });
  });
  return values;
}

bool DialectReader::bind(Variable* variable, const Expr& path) {
  const Reading before = reading_;
  obstacle_ = nullptr;
  Found place = select(path, true);
  if (place && place->or_below) {
    place = stop_at(path);
  }
  // A residue is tested once for each tuple, so its node must follow from the variable's.
  for (std::size_t i = before.bindings.size(); place && i < reading_.bindings.size(); ++i) {
    if (!determines(*place, reading_.pattern.columns[reading_.bindings[i].column])) {
      place.reset();
    }
  }
  if (!place) {
    reading_ = before;
    return false;
  }
  const std::uint32_t column = reading_.pattern.column_of(place->tree, place->node);
  reading_.pattern.order.push_back(column);
  reading_.bindings.push_back({variable, column});
  places_[variable] = *place;
  return true;
}

bool DialectReader::assume(const Expr& test) {
  const Reading before = reading_;
  obstacle_ = nullptr;
  const bool is_read = require(test);
  if (!is_read) {
    reading_ = before;
  }
  return is_read;
}

bool DialectReader::determines(Place place, const JoinedPattern::Column& above) const {
  const std::vector<TreePattern::Node>& nodes = reading_.pattern.trees[place.tree].pattern.nodes;
  while (place.node > above.node && !nodes[place.node].deep) {
    place.node = nodes[place.node].parent;
  }
  return place.tree == above.tree && place.node == above.node;
}

bool DialectReader::has_room() {
  const bool has_room = reading_.pattern.node_count() < JoinedPattern::most_nodes;
  is_full_ = is_full_ || !has_room;
  return has_room;
}

TreePattern::Node& DialectReader::node_at(Place place) {
  return reading_.pattern.trees[place.tree].pattern.nodes[place.node];
}

std::nullopt_t DialectReader::stop_at(const Expr& expr) {
  obstacle_ = obstacle_ != nullptr ? obstacle_ : &expr;
  return std::nullopt;
}

DialectReader::Found DialectReader::select(const Expr& path, bool on_spine) {
  if (++visits_ > most_visits) {
    return stop_at(path);
  }
  switch (path.kind) {
    case Kind::variable:
    case Kind::global: return select_variable(path);
    case Kind::step: return select_step(path.as<Step>(), on_spine);
    case Kind::filter: return select_filter(path.as<Focused>(), on_spine);
    case Kind::root: {
      const Found place = select(path[0]);
      return place ? Place{place->tree} : place;
    }
    case Kind::path: {
      const Found left = select(path[0], on_spine);
      if (!left) {
        return left;
      }
      places_[path.as<Focused>().focus.item] = *left;
      return select(path[1], on_spine);
    }
    default:
      if (called_builtin(path) == "collection") {
        return add_tree(Origin::Kind::collection, path);
      }
      return called_builtin(path) == "doc" ? add_tree(Origin::Kind::document, path) : stop_at(path);
  }
}

DialectReader::Found DialectReader::select_node(const Expr& path) {
  const Found place = select(path);
  return place && place->or_below ? stop_at(path) : place;
}

DialectReader::Found DialectReader::select_variable(const Expr& reference) {
  if (const Variable* variable = referenced_variable(reference)) {
    if (const auto place = places_.find(variable); place != places_.end()) {
      return place->second;
    }
    const auto value = lets_.find(variable);
    return value != lets_.end() ? select(*value->second) : stop_at(reference);
  }
  const GlobalVariable& global = *reference.as<GlobalReference>().global;
  if (&global == program_.context_item.variable) {
    const bool is_given = global.external && !global.value && program_.context_item.types.empty();
    return is_given ? add_tree(Origin::Kind::context, reference) : stop_at(reference);
  }
  return global.value && !global.external && !global.type ? select(*global.value)
                                                          : stop_at(reference);
}

DialectReader::Found DialectReader::add_tree(Origin::Kind kind, const Expr& call) {
  Origin origin{kind, {}, call.statics->base_uri};
  if (!call.operands.empty() && !(origin.uri = text_of(call[0]))) {
    return stop_at(call);
  }
  JoinedPattern& pattern = reading_.pattern;
  if (!has_room()) {
    return stop_at(call);
  }
  pattern.trees.push_back({std::move(origin)});
  return Place{static_cast<std::uint32_t>(pattern.trees.size() - 1)};
}

DialectReader::Found DialectReader::select_step(const Step& step, bool on_spine) {
  const Found from = select(step[0], on_spine);
  if (!from) {
    return from;
  }
  if (is_double_slash(step)) {
    return Place{from->tree, from->node, true};
  }
  const bool attribute = step.axis == Axis::attribute;
  const bool text = step.test.kind == NodeKind::text;
  const bool is_known =
      attribute ? step.test.kind == NodeKind::attribute
                : step.axis <= Axis::descendant && (text || step.test.kind == NodeKind::element);
  JoinedPattern& pattern = reading_.pattern;
  if (!is_known || step.test.annotation || node_at(*from).attribute || node_at(*from).text ||
      !has_room()) {
    return stop_at(step);
  }
  std::vector<TreePattern::Node>& nodes = pattern.trees[from->tree].pattern.nodes;
  nodes.push_back({.parent = from->node,
                   .deep = from->or_below || step.axis == Axis::descendant,
                   .attribute = attribute,
                   .name = step.test.name.local.value_or(""),
                   .uri = step.test.name.uri,
                   .text = text});
  return Place{from->tree, static_cast<std::uint32_t>(nodes.size() - 1)};
}

DialectReader::Found DialectReader::select_filter(const Focused& filter, bool on_spine) {
  const Found place = select(filter[0], on_spine);
  if (!place) {
    return place;
  }
  if (place->or_below || is_positional(filter)) {
    return stop_at(filter);
  }
  places_[filter.focus.item] = *place;
  const Reading before = reading_;
  if (require(filter[1])) {
    return place;
  }
  if (!on_spine || filter[1].facts.has(Effects::observable)) {
    return std::nullopt;
  }
  reading_ = before;
  reading_.bindings.push_back(
      {filter.focus.item, reading_.pattern.column_of(place->tree, place->node)});
  reading_.residues.push_back(&const_cast<Focused&>(filter).operands[1]);
  return place;
}

bool DialectReader::require(const Expr& test) {
  if (test.kind == Kind::and_) {
    return require(test[0]) && require(test[1]);
  }
  if (compares_atoms(test)) {
    return require_equal(test);
  }
  if (calls_own(test, "contains-word") || called_builtin(test) == "contains") {
    return require_text(test, called_builtin(test).empty());
  }
  return select_node(called_builtin(test) == "exists" ? test[0] : test).has_value();
}

DialectReader::Found DialectReader::select_operand(const Expr& operand, bool any_number,
                                                   bool may_be_absent) {
  const std::string_view function = called_builtin(operand);
  const Expr& path = function == "string" || function == "data" ? operand[0] : operand;
  const Found place = select_node(path);
  // Too many nodes are an error, and the string of none is ''.
  const bool fits =
      function == "string"
          ? path.facts.at_most_one() && (may_be_absent || !allows_none(path.facts.occurrence))
          : any_number || path.facts.at_most_one();
  return place && !fits ? stop_at(operand) : place;
}

bool DialectReader::require_equal(const Expr& comparison) {
  if (comparison.as<Comparison>().comparator != Comparator::equal ||
      comparison.statics->default_collation) {
    stop_at(comparison);
    return false;
  }
  const bool general = comparison.kind == Kind::general_comparison;
  ++reading_.keys;
  for (const std::size_t side : {0, 1}) {
    std::vector<std::string> texts = texts_of(comparison[1 - side]);
    if (!texts.empty() && (general || texts.size() == 1)) {
      const Found place = select_operand(comparison[side], general, !texts.front().empty());
      if (place) {
        node_at(*place).values.push_back({std::move(texts)});
      }
      return place.has_value();
    }
  }
  const Found left = select_operand(comparison[0], general, false);
  const Found right = left ? select_operand(comparison[1], general, false) : left;
  if (right) {
    JoinedPattern& pattern = reading_.pattern;
    const std::uint32_t first = pattern.column_of(left->tree, left->node);
    pattern.joins.emplace_back(first, pattern.column_of(right->tree, right->node));
  }
  return right.has_value();
}

bool DialectReader::require_text(const Expr& call, bool as_word) {
  std::string text = text_of(call[1]).value_or("");
  if (as_word) {
    text = fmt::to_string(fmt::join(keywords_of(text), " "));
  }
  if (text.empty() || call.operands.size() > 2 || (!as_word && call.statics->default_collation)) {
    stop_at(call);
    return false;
  }
  const Found place = as_word ? select_node(call[0]) : select_operand(call[0], false, true);
  if (place) {
    reading_.keys += as_word ? 1 : 0;
    (as_word ? node_at(*place).words : node_at(*place).substrings).push_back(std::move(text));
  }
  return place.has_value();
}

}  // namespace pando::ast
