#include "index/paths/path_pattern.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>

#include <fmt/core.h>

#include "xquery/model/error.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::paths {
namespace {

constexpr std::size_t most_bytes = 4096;
constexpr unsigned bits_a_name = 12;
constexpr std::size_t names_a_key = 5;
constexpr std::uint64_t free_bits = 0xF;

std::string_view local_part(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

/// Takes `/step` from the front of a path, and gives the step.
std::string_view take_step(std::string_view& path) {
  const std::size_t end = std::min(path.find('/', 1), path.size());
  const std::string_view step = path.substr(1, end - 1);
  path.remove_prefix(end);
  return step;
}

/// The prefix-preserving hash. Prefixes and `@` play no part in it.
KeyRange range_of(std::span<const std::string> names) {
  KeyRange range;
  unsigned shift = 64;
  for (const std::string_view name : names.first(std::min(names.size(), names_a_key))) {
    shift -= bits_a_name;
    const std::string_view local = local_part(name.substr(name.starts_with('@') ? 1 : 0));
    range.bits |= fingerprint(local) >> (64 - bits_a_name) << shift;
    range.mask = ~std::uint64_t{0} << shift;
  }
  return range;
}

}  // namespace

std::vector<TrieKey> suffix_keys(std::string_view path) {
  std::vector<std::string> names;
  while (!path.empty()) {
    names.emplace_back(take_step(path));
  }
  std::vector<TrieKey> keys;
  for (std::size_t first = 0; first < names.size(); ++first) {
    keys.push_back(TrieKey{range_of(std::span(names).subspan(first)).bits});
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

PathPattern::PathPattern(std::string_view text)
    : text_(text.starts_with('/') ? std::string(text) : "//" + std::string(text)) {
  const auto refuse = [text](std::string_view fault) {
    throw std::invalid_argument(
        fmt::format("'{}' is no pattern of paths, such as a//c/*: {}", excerpt(text), fault));
  };
  if (find_invalid_utf8(text) != std::string_view::npos) {
    throw std::invalid_argument("a pattern of paths must be UTF-8");
  }
  if (text_.size() > most_bytes) {
    refuse(fmt::format("it has more than {} bytes", most_bytes));
  }
  for (std::string_view rest = text_; !rest.empty();) {
    const bool deep = rest.starts_with("//");
    rest.remove_prefix(deep ? 1 : 0);
    std::string_view name = take_step(rest);
    const bool attribute = name.starts_with('@');
    name.remove_prefix(attribute ? 1 : 0);
    if (name != "*" && !split_qname(name).valid) {
      refuse(name.empty() ? "a step is empty" : fmt::format("'{}' is not a name", excerpt(name)));
    }
    if (steps_.size() == most_steps) {
      refuse(fmt::format("it has more than {} steps", most_steps));
    }
    steps_.push_back({deep, attribute, std::string(name == "*" ? "" : name)});
  }
}

std::optional<PathPattern> PathPattern::of(const TreePattern& pattern) {
  TreePattern bare = pattern;
  for (TreePattern::Node& node : bare.nodes) {
    node.values.clear();
    node.words.clear();
  }
  const std::string text = bare.nodes.size() > 1 && bare.is_linear() ? bare.text() : "";
  return text.empty() || text.size() > most_bytes ? std::nullopt : std::optional(PathPattern(text));
}

PathPattern::State PathPattern::after(State state, std::string_view name, bool attribute) const {
  State next = 0;
  for (std::size_t at = 0; at < steps_.size(); ++at) {
    if ((state >> at & 1) == 0) {
      continue;
    }
    const Step& step = steps_[at];
    const bool passes = step.attribute == attribute &&
                        (step.name.empty() || step.name == name || step.name == local_part(name));
    next |= (step.deep ? State{1} << at : 0) | (passes ? State{2} << at : 0);
  }
  return next;
}

bool PathPattern::matches(std::string_view path) const {
  State state = start;
  while (!path.empty() && state != 0) {
    const std::string_view step = take_step(path);
    const bool attribute = step.starts_with('@');
    state = after(state, step.substr(attribute ? 1 : 0), attribute);
  }
  return accepts(state);
}

std::vector<std::vector<std::string>> PathPattern::runs() const {
  std::vector<std::vector<std::string>> runs(1);
  for (const Step& step : steps_) {
    if (step.deep || step.name.empty()) {
      runs.emplace_back();
    }
    if (!step.name.empty()) {
      runs.back().push_back(step.name);
    }
  }
  std::ranges::stable_sort(runs, std::greater(), &std::vector<std::string>::size);
  return runs;
}

KeyRange PathPattern::range() const {
  return range_of(runs().front());
}

TrieKey PathPattern::key() const {
  std::vector<std::string> names;
  for (const std::vector<std::string>& run : runs()) {
    names.insert(names.end(), run.begin(), run.end());
  }
  return TrieKey{range_of(names).bits | (fingerprint(text_) & free_bits)};
}

}  // namespace pando::paths
