#pragma once

#include <map>

#include "index/active/call.hpp"

/// Answers lie before their call. Its attribute `results` says which of its siblings they are, so
/// that this changes in the same version as they do.
namespace pando::active {

/// Tells the calls of a document apart, and finds them again in its next version.
enum class CallKey : std::uint64_t {};

struct KeyedCall {
  CallKey key{};
  Node element;
};

/// In document order.
std::vector<KeyedCall> keyed_calls(const NodeTable& document);
bool is_answered(Node call);

/// The document with a new answer, a fragment, for some of its calls, and without those that are
/// then no longer valid. An old answer that somebody has edited stays, as plain data.
TableRef with_answers(const NodeTable& document, const std::map<CallKey, TableRef>& answers,
                      Millis now);

}  // namespace pando::active
