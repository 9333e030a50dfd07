#pragma once

#include "xquery/syntax/facts.hpp"

/// The algebra of facts about values. Effects are not its concern.
namespace pando::ast {

Facts facts_of(Type type, Occurrence occurrence = Occurrence::one);
Facts facts_of(const SequenceType& type);
Facts facts_of_nodes(std::optional<NodeKind> kind, Occurrence occurrence);

/// The same items, in another number; no more than one of them are trivially in order.
Facts with_occurrence(Facts facts, Occurrence occurrence);
/// Any part of the sequence.
Facts some_of(const Facts& facts);
/// One value or the other.
Facts either(const Facts& left, const Facts& right);
/// One value and then the other.
Facts concatenated(const Facts& left, const Facts& right);
/// A value of `each` for every item of a sequence.
Facts repeated(const Facts& each, Occurrence times);
Facts atomized(const Facts& facts);
/// A value that has also been checked against a type.
Facts narrowed(const Facts& facts, const SequenceType& type);

/// Whether every value with these facts matches the type.
bool proves(const Facts& facts, const SequenceType& type);
/// Whether, as a predicate, it could select by position.
bool may_be_numeric(const Facts& facts);

}  // namespace pando::ast
