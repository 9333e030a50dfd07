#include "runtime/subcommand.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/error.hpp"
#include "xquery/model/spelling.hpp"

namespace pando::runtime {
namespace {

std::size_t index_among(std::span<const std::string_view> words, std::string_view word,
                        std::string_view subject) {
  const auto found = std::ranges::find(words, word);
  if (found == words.end()) {
    throw UsageError(
        fmt::format("{} takes {} or {}, not '{}'{}", subject,
                    fmt::join(words.first(words.size() - 1), ", "), words.back(), excerpt(word),
                    did_you_mean(word, std::vector<std::string>(words.begin(), words.end()))));
  }
  return found - words.begin();
}

}  // namespace

std::size_t pick_subcommand(std::string_view command, std::span<const Subcommand> all,
                            const Arguments& arguments) {
  std::vector<std::string_view> words;
  std::ranges::transform(all, std::back_inserter(words), &Subcommand::word);
  const std::size_t index = index_among(words, arguments.operands.front(), command);
  const Subcommand& meant = all[index];
  for (const Subcommand& other : all) {
    for (const std::string_view option : other.options) {
      if (arguments.has(option) && std::ranges::count(meant.options, option) == 0) {
        throw UsageError(fmt::format("{0} is for {1} {2}, not {1} {3}", option, command, other.word,
                                     meant.word));
      }
    }
  }
  if (arguments.operands.size() + (arguments.has("--file") ? 1 : 0) != 1 + meant.operands) {
    throw UsageError(fmt::format("Usage: pando {} {} {}", command, meant.word, meant.usage));
  }
  return index;
}

std::optional<std::size_t> pick_word(const Arguments& arguments, std::string_view option,
                                     std::span<const std::string_view> words) {
  const std::optional<std::string> word = arguments.value(option);
  return word ? std::optional(index_among(words, *word, option)) : std::nullopt;
}

}  // namespace pando::runtime
