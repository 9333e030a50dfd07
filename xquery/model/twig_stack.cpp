#include "xquery/model/twig_stack.hpp"

#include <algorithm>

namespace pando {

void RegionList::start(std::span<const NodeRegion> regions) {
  rest_ = regions;
  head_ = rest_.empty() ? NodeRegion() : rest_.front();
}

void RegionList::seek(std::uint64_t point) {
  start({std::ranges::lower_bound(rest_, point, {}, &NodeRegion::begin), rest_.end()});
}

void RegionList::reach(std::uint64_t point) {
  const auto ends_after = [point](const NodeRegion& region) { return region.end > point; };
  start({std::ranges::find_if(rest_, ends_after), rest_.end()});
}

std::uint32_t TwigStack::add(TwigEdge edge, RegionStream& stream) {
  if (size_ == nodes_.size()) {
    nodes_.emplace_back();
  }
  Node& node = nodes_[size_];
  node.edge = edge;
  node.stream = &stream;
  node.children.clear();
  node.pushed.clear();
  node.open_until = 0;
  if (size_ > 0) {
    nodes_[edge.parent].children.push_back(size_);
  }
  return size_++;
}

std::span<const NodeRegion> TwigStack::join() {
  push_candidates();
  for (std::uint32_t node = size_; node-- > 1;) {
    merge_into_parent(nodes_[node]);
  }
  return nodes_.front().pushed;
}

std::uint32_t TwigStack::next(std::uint32_t node) {
  const std::vector<std::uint32_t>& children = nodes_[node].children;
  if (children.empty()) {
    return node;
  }
  std::uint32_t first = children.front();
  std::uint64_t last_begin = 0;
  for (const std::uint32_t child : children) {
    if (const std::uint32_t below = next(child);
        below != child && head_of(below) != NodeRegion::nowhere) {
      return below;
    }
    first = head_of(child) < head_of(first) ? child : first;
    last_begin = std::max(last_begin, head_of(child));
  }
  nodes_[node].stream->reach(last_begin);
  return head_of(node) < head_of(first) ? node : first;
}

void TwigStack::push_candidates() {
  for (std::uint32_t at = next(0); head_of(at) != NodeRegion::nowhere; at = next(0)) {
    Node& node = nodes_[at];
    const NodeRegion region = node.stream->head();
    if (at == 0 || nodes_[node.edge.parent].open_until > region.begin) {
      node.pushed.push_back(region);
      node.open_until = std::max(node.open_until, region.end);
      node.stream->seek(region.begin + 1);
    } else {
      // Nothing before the parent's head has an ancestor that could match.
      node.stream->seek(std::max(region.begin + 1, head_of(node.edge.parent)));
    }
  }
}

void TwigStack::merge_into_parent(const Node& node) {
  const TwigEdge edge = node.edge;
  std::erase_if(nodes_[edge.parent].pushed, [&](const NodeRegion& above) {
    auto below = std::ranges::upper_bound(node.pushed, above.begin, {}, &NodeRegion::begin);
    for (; below != node.pushed.end() && below->begin < above.end; ++below) {
      const std::uint32_t wanted = above.level + edge.levels;
      if (edge.levels == 0 || below->level == wanted || (below->level > wanted && !edge.exact)) {
        return false;
      }
    }
    return true;
  });
}

}  // namespace pando
