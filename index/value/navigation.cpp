#include "index/value/navigation.hpp"

#include <algorithm>

#include "index/store/failure.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {

bool for_each_node(const Parts& list, Callback<bool(const Run&)> enters,
                   Callback<bool(const TreeNode&)> visit) {
  check_stack();
  return std::ranges::all_of(list, [&](const PartRef& part) {
    const Run* const run = part->run();
    return run == nullptr ? visit(*part->node())
                          : !enters(*run) || for_each_node(run->entries(), enters, visit);
  });
}

bool for_each_node(const Parts& list, Callback<bool(const TreeNode&)> visit) {
  return for_each_node(
      list, [](const Run&) { return true; }, visit);
}

std::vector<NodeRef> attached_in(const Parts& list) {
  std::vector<NodeRef> attached;
  for_each_node(list, [&attached](const TreeNode& node) {
    if (node.is_attached()) {
      attached.emplace_back(&node);
    }
    return node.is_attached();
  });
  return attached;
}

ListPlace child_at(const Parts& list, std::uint64_t index) {
  ListPlace place;
  const auto passes = [&](const Part& part, std::uint64_t children) {
    if (index < children) {
      return false;
    }
    index -= children;
    place.row += part.rows();
    return true;
  };
  for_each_node(
      list, [&](const Run& run) { return !passes(run, run.summary().children); },
      [&](const TreeNode& node) {
        place.node = passes(node, node.is_attached() ? 0 : 1) ? nullptr : &node;
        return place.node == nullptr;
      });
  return place;
}

std::vector<const TreeNode*> path_to_row(const TreeNode& root, std::uint64_t row) {
  std::vector<const TreeNode*> path{&root};
  const auto holds_row = [&row](const Part& part) {
    const bool holds = row < part.rows();
    row -= holds ? 0 : part.rows();
    return holds;
  };
  const auto look_at = [&](const TreeNode& node) {
    const bool found = holds_row(node);
    if (found) {
      path.push_back(&node);
    }
    return !found;
  };
  while (row-- > 0) {
    if (for_each_node(path.back()->entries(), holds_row, look_at)) {
      throw Damaged("a document has fewer nodes than it was said to");
    }
  }
  return path;
}

void replay(const TreeNode& node, Receiver& out) {
  const Label& label = node.label();
  if (!node.is_container()) {
    return send_leaf(label.kind, label.name, node.value(), label.annotation, out);
  }
  const bool is_element = label.kind == NodeKind::element;
  is_element ? out.start_element(label.name, label.annotation) : out.start_document();
  for_each_node(node.entries(), [&out](const TreeNode& entry) {
    replay(entry, out);
    return true;
  });
  is_element ? out.end_element(label.name) : out.end_document();
}

}  // namespace pando::store
