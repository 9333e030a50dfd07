#include "xquery/eval/summary_walk.hpp"

#include <algorithm>

namespace pando::eval {

using ast::Axis;

std::optional<Paths> SummaryWalk::follow(Paths paths,
                                         std::span<const ast::Indexed::Move> moves) const {
  bool deep = false;
  for (const auto& [axis, test] : moves) {
    deep = deep || axis == Axis::descendant || axis == Axis::descendant_or_self;
    if (axis == Axis::descendant_or_self) {
      continue;  // `//`, which makes the next step a deep one
    }
    const TagFilter filter = TagFilter::resolve(test, axis == Axis::attribute, names_);
    if (!filter.exact || filter.passes_nothing()) {
      return std::nullopt;
    }
    paths =
        step(paths, std::exchange(deep, false), [filter](Tag tag) { return filter.passes(tag); });
  }
  return paths;
}

Paths SummaryWalk::follow(const Paths& parents, const TreePattern::Node& node) const {
  return step(parents, node.deep, [&](Tag tag) {
    return tag.attached() == node.attribute &&
           (node.name.empty() || names_[tag.name()].local() == node.name);
  });
}

Paths SummaryWalk::step(const Paths& from, bool deep, Callback<bool(Tag)> passes) const {
  Paths found;
  PathId path{};
  for (const PathId start : from) {
    path = deep ? std::max(path, next(start)) : next(start);
    for (; path < index_[start].end; path = deep ? next(path) : index_[path].end) {
      if (passes(index_[path].tag)) {
        found.push_back(path);
      }
    }
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace pando::eval
