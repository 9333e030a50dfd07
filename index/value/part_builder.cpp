#include "index/value/part_builder.hpp"

#include "index/value/navigation.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {

void PartBuilder::copy_siblings(Node first, Row end) {
  if (first.table != base_.table) {
    return Receiver::copy_siblings(first, end);
  }
  const std::uint64_t parent = base_.rows(first.parent().row);
  open_.back().second.copy(path_to_row(*base_.root, parent).back()->entries(),
                           base_.rows(first.row) - parent - 1, base_.rows(end) - parent - 1);
}

void PartBuilder::open(Label label) {
  if (open_.size() > limits::document_depth) {
    raise("XPDY0130", "elements are nested more than {} deep", limits::document_depth);
  }
  open_.emplace_back(std::move(label), ListBuilder(seed_));
}

void PartBuilder::close() {
  auto [label, list] = std::move(open_.back());
  open_.pop_back();
  add(make_ref<TreeNode>(std::move(label), std::move(list).finish()));
}

void PartBuilder::add(NodeRef node) {
  if (open_.empty()) {
    root_ = std::move(node);
  } else {
    open_.back().second.add(std::move(node));
  }
}

}  // namespace pando::store
