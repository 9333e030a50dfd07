#include "xquery/compile/static_type.hpp"

namespace pando::ast {
namespace {

Type common_type(Type left, Type right) {
  for (const Type candidate : {left, right, Type::integer, Type::decimal, Type::numeric,
                               Type::string, Type::any_atomic, Type::function}) {
    if (derives_from(left, candidate) && derives_from(right, candidate)) {
      return candidate;
    }
  }
  return Type::none;
}

Facts common_items(const Facts& left, const Facts& right) {
  if (left.is_empty() || right.is_empty()) {
    return left.is_empty() ? right : left;
  }
  return {.type = common_type(left.type, right.type),
          .kind = left.kind == right.kind ? left.kind : std::nullopt};
}

}  // namespace

Facts facts_of(const SequenceType& type) {
  return type.item.type == Type::node ? facts_of_nodes(type.item.node.kind, type.occurrence)
                                      : facts_of(type.item.type, type.occurrence);
}

Facts some_of(const Facts& facts) {
  const Occurrence all = facts.occurrence;
  return with_occurrence(facts, occurrence_of(true, allows_some(all), allows_many(all)));
}

Facts either(const Facts& left, const Facts& right) {
  Facts facts = common_items(left, right);
  facts.ordered = left.ordered && right.ordered;
  facts.disjoint = left.disjoint && right.disjoint;
  facts.occurrence = static_cast<Occurrence>(static_cast<int>(left.occurrence) |
                                             static_cast<int>(right.occurrence));
  return facts;
}

Facts concatenated(const Facts& left, const Facts& right) {
  Facts facts = common_items(left, right);
  if (!left.is_empty() && !right.is_empty()) {
    const bool none = allows_none(left.occurrence) && allows_none(right.occurrence);
    facts.occurrence = occurrence_of(none, true, true);
  }
  return facts;
}

Facts atomized(const Facts& facts) {
  if (facts.is_atomics()) {
    return facts;
  }
  if (!facts.is_nodes() && !facts.is_empty()) {
    return facts_of(Type::any_atomic, Occurrence::any);  // an array may hold any number
  }
  const bool untyped =
      facts.kind && (*facts.kind <= NodeKind::text || *facts.kind == NodeKind::attribute);
  return facts_of(untyped ? Type::untyped_atomic : Type::any_atomic, facts.occurrence);
}

Facts narrowed(const Facts& facts, const SequenceType& type) {
  Facts result = facts;
  if (!derives_from(facts.type, type.item.type)) {
    result.type = type.item.type;
  }
  if (!result.is_nodes() || type.item.node.kind) {
    result.kind = type.item.node.kind;
  }
  const int both = static_cast<int>(facts.occurrence) & static_cast<int>(type.occurrence);
  return with_occurrence(result, both == 0 ? type.occurrence : static_cast<Occurrence>(both));
}

bool proves(const Facts& facts, const SequenceType& type) {
  if (!is_within(facts.occurrence, type.occurrence)) {
    return false;
  }
  if (facts.is_empty() || type.item.type == Type::none) {
    return true;
  }
  if (type.item.type == Type::node) {
    return facts.is_nodes() &&
           (type.item.node == NodeTest() || type.item.node == NodeTest{facts.kind});
  }
  return !type.item.signature && derives_from(facts.type, type.item.type);
}

bool may_be_numeric(const Facts& facts) {
  return !facts.is_empty() && (is_numeric(facts.type) || derives_from(Type::integer, facts.type));
}

}  // namespace pando::ast
