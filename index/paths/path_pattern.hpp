#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "xquery/model/tree_pattern.hpp"

/// The path index of Skobeltsyn, Hauswirth and Aberer (2005), without its messages.
namespace pando::paths {

/// A place in the trie: twelve bits of the hash of each of the first five names of a subpath. The
/// last four bits are free.
enum class TrieKey : std::uint64_t {};

/// The keys that start with some bits.
struct KeyRange {
  bool contains(TrieKey key) const { return (static_cast<std::uint64_t>(key) & mask) == bits; }

  std::uint64_t mask = 0;
  std::uint64_t bits = 0;
};

/// The distinct keys of the suffixes of a path such as `/a/p:b/@c`.
std::vector<TrieKey> suffix_keys(std::string_view path);

/// Names with `/`, `//`, `*` and `@` between them. It must match a path to its end, and from its
/// start only if it starts with one `/`. A name without a prefix matches any prefix.
class PathPattern {
public:
  static constexpr std::size_t most_steps = 63;
  /// Which of the pattern's steps may come next, after some steps of a path.
  using State = std::uint64_t;

  /// Throws std::invalid_argument with the fault.
  explicit PathPattern(std::string_view text);
  /// The path of a pattern that has no branches, without its values and words.
  static std::optional<PathPattern> of(const TreePattern& pattern);

  /// Equal for equal patterns.
  const std::string& text() const { return text_; }
  bool matches(std::string_view path) const;

  static constexpr State start = 1;
  State after(State state, std::string_view name, bool attribute) const;
  bool accepts(State state) const { return (state >> steps_.size() & 1) != 0; }

  /// Every matching path has a suffix in this range: that of the longest run of names.
  KeyRange range() const;
  /// The key of all runs, longest first, which says who caches the pattern's result.
  TrieKey key() const;

private:
  struct Step {
    bool deep = false;
    bool attribute = false;
    /// Empty for any.
    std::string name;
  };

  /// The runs of names with only `/` between them, longest first.
  std::vector<std::vector<std::string>> runs() const;

  std::vector<Step> steps_;
  std::string text_;
};

}  // namespace pando::paths
