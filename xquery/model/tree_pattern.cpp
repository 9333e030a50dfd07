#include "xquery/model/tree_pattern.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/error.hpp"
#include "xquery/model/keywords.hpp"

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
  for (const std::string& part : node.substrings) {
    text += fmt::format("[contains(., {:?})]", excerpt(part));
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
                       child.text           ? "text()"
                       : child.name.empty() ? "*"
                                            : child.name,
                       written_after(pattern, at));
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

TreePattern TreePattern::loosened() const {
  const auto is_long = [](const std::string& text) { return text.size() > longest_sought; };
  TreePattern loose{{}};
  std::vector<std::uint32_t> places;
  for (const Node& node : nodes) {
    places.push_back(static_cast<std::uint32_t>(loose.nodes.size()));
    if (node.text) {
      continue;
    }
    Node& copy =
        loose.nodes.emplace_back(Node{places[node.parent], node.deep, node.attribute, node.name});
    std::ranges::copy_if(node.values, std::back_inserter(copy.values), [&](const Values& values) {
      return std::ranges::none_of(values.texts, is_long);
    });
    for (const std::string& phrase : node.words) {
      std::ranges::move(keywords_of(phrase), std::back_inserter(copy.words));
    }
  }
  return loose;
}

std::string TreePattern::text() const {
  const std::string text = written_after(*this, 0);
  return text.starts_with('/') ? text : '.' + text;
}

}  // namespace pando
