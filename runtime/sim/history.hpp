#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// What clients saw of some names, and whether one order of writes explains it.
namespace pando::sim {

using Time = std::chrono::microseconds;

/// A document's content, which no two writes share; nothing for "no document".
using Value = std::optional<std::string>;

/// One client's read or write of one name.
struct Event {
  enum class Kind : std::uint8_t {
    /// It saw `value`.
    read,
    /// It was told that it had written `value`.
    written,
    /// It was told that the name was not at version `expected`.
    refused,
    /// It tried to write `value`, and does not know whether it did.
    uncertain,
  };

  Kind kind{};
  std::string name;
  Time start{};
  Time end{};
  Value value;
  /// The version that it read or made, if it was told.
  std::optional<std::uint64_t> version;
  /// For a compare-and-swap.
  std::optional<std::uint64_t> expected;
};

/// For each name, the values of its versions from 1, as they are read once all is calm.
using Versions = std::map<std::string, std::vector<Value>>;

/// What is wrong, a line each, unless the versions are a linearization of the events: each
/// acknowledged write is among them, once; none is there that nobody made; and each can be given a
/// moment, in their order, at which every read and write agrees with it.
std::vector<std::string> check_history(const std::vector<Event>& events, const Versions& versions);

}  // namespace pando::sim
