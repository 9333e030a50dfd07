#pragma once

#include "xquery/syntax/facts.hpp"

/// The algebra of facts about values. Effects are not its concern.
namespace pando::ast {

inline Occurrence occurrence_of(bool none, bool one, bool many) {
  return static_cast<Occurrence>((none ? 1 : 0) | (one || many ? 2 : 0) | (many ? 4 : 0));
}

inline bool allows_some(Occurrence occurrence) {
  return occurrence != Occurrence::zero;
}

/// The same items, in another number; no more than one of them are trivially in order.
inline Facts with_occurrence(Facts facts, Occurrence occurrence) {
  facts.occurrence = occurrence;
  if (facts.at_most_one()) {
    facts.ordered = true;
    facts.disjoint = true;
  }
  return facts;
}

inline Facts facts_of(Type type, Occurrence occurrence = Occurrence::one) {
  return with_occurrence({.type = type}, occurrence);
}

inline Facts facts_of_nodes(std::optional<NodeKind> kind, Occurrence occurrence) {
  const bool leaves = kind && *kind > NodeKind::element;
  return with_occurrence({.type = Type::node, .kind = kind, .disjoint = leaves}, occurrence);
}

/// A value of `each` for every item of a sequence.
inline Facts repeated(const Facts& each, Occurrence times) {
  const bool some = allows_some(times) && !each.is_empty();
  Facts facts = each;
  if (allows_many(times)) {
    facts.ordered = false;
    facts.disjoint = false;
  }
  return with_occurrence(facts,
                         occurrence_of(allows_none(times) || allows_none(each.occurrence), some,
                                       some && (allows_many(times) || !each.at_most_one())));
}

Facts facts_of(const SequenceType& type);
/// Any part of the sequence.
Facts some_of(const Facts& facts);
/// One value or the other.
Facts either(const Facts& left, const Facts& right);
/// One value and then the other.
Facts concatenated(const Facts& left, const Facts& right);
Facts atomized(const Facts& facts);
/// A value that has also been checked against a type.
Facts narrowed(const Facts& facts, const SequenceType& type);

/// Whether every value with these facts matches the type.
bool proves(const Facts& facts, const SequenceType& type);
/// Whether, as a predicate, it could select by position.
bool may_be_numeric(const Facts& facts);

}  // namespace pando::ast
