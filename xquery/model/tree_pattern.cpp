#include "xquery/model/tree_pattern.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/error.hpp"

namespace pando {
namespace {

std::string written(const TreePattern::Values& values) {
  const std::size_t count = values.texts.size() + values.numbers.size();
  if (count != 1) {
    return fmt::format("one of {} values", count);
  }
  return values.texts.empty() ? fmt::to_string(values.numbers.front())
                              : fmt::format("{:?}", excerpt(values.texts.front()));
}

/// What follows a node's name: its conditions, its branches, and then its last child.
std::string written_after(const TreePattern& pattern, std::size_t index) {
  const TreePattern::Node& node = pattern.nodes[index];
  std::string text;
  for (const TreePattern::Values& values : node.values) {
    text += fmt::format("[. = {}]", written(values));
  }
  for (const std::string& word : node.words) {
    text += fmt::format("[word {:?}]", excerpt(word));
  }
  std::string last;
  for (std::size_t at = index + 1; at < pattern.nodes.size(); ++at) {
    const TreePattern::Node& child = pattern.nodes[at];
    if (child.parent != index) {
      continue;
    }
    if (!last.empty()) {
      text += fmt::format("[{}]", last.starts_with("//") ? '.' + last : last.substr(1));
    }
    last = fmt::format("{}{}{}{}", child.deep ? "//" : "/", child.attribute ? "@" : "",
                       child.name.empty() ? "*" : child.name, written_after(pattern, at));
  }
  return text + last;
}

}  // namespace

bool TreePattern::is_vague() const {
  return std::ranges::all_of(
      nodes, [](const Node& node) { return node.name.empty() && node.words.empty(); });
}

bool TreePattern::is_linear() const {
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    if ((at > 0 && nodes[at].parent != at - 1) || !nodes[at].values.empty() ||
        !nodes[at].words.empty()) {
      return false;
    }
  }
  return true;
}

std::string TreePattern::text() const {
  const std::string text = written_after(*this, 0);
  return text.starts_with('/') ? text : '.' + text;
}

}  // namespace pando
