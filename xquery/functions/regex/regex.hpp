#pragma once

#include <memory>
#include <optional>

#include "xquery/functions/regex/translate.hpp"
#include "xquery/model/callback.hpp"

namespace pando::regex {

/// A compiled regular expression with its latest match, for one thread.
class Regex {
public:
  /// FORX0001 for bad flags, FORX0002 for a bad pattern, XPDY0130 for one that is too large.
  Regex(std::string_view pattern, std::string_view flags);
  ~Regex();

  /// From a small cache of this thread's. The result is valid until the thread's next call.
  static Regex& cached(std::string_view pattern, std::string_view flags);

  bool is_literal() const { return flags_.literal; }
  bool matches_empty() const { return matches_empty_; }
  /// For each capturing group, the one that encloses it. Group 0 is the whole pattern.
  const std::vector<std::size_t>& parents() const { return translation_.parents; }

  /// Finds the first match at or after byte `from`, calling `poll` now and then in a long text.
  /// Raises XPDY0130 rather than backtrack without end.
  bool search(std::string_view text, std::size_t from, Callback<void()> poll);
  /// What a group of the latest match took of its text; nothing if it took no part.
  std::optional<std::string_view> group(std::size_t number) const;

private:
  struct Compiled;

  bool search_window(std::size_t first_start, std::size_t last_start);

  std::string pattern_;
  std::string flag_letters_;
  Flags flags_;
  Translation translation_;
  std::unique_ptr<Compiled> compiled_;
  bool matches_empty_ = false;
  std::string_view text_;
};

}  // namespace pando::regex
