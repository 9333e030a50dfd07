#include "index/store/donor.hpp"

namespace pando::store {

Donor::Donor(TableRef table, const StoredTree& tree, Callback<bool(const Hash&)> has_children)
    : table_(std::move(table)) {
  for (std::vector<std::pair<Hash, Row>> ahead{{tree.root, Row{}}}; !ahead.empty();) {
    auto [hash, row] = ahead.back();
    ahead.pop_back();
    const LoadedBlock block(tree, {&hash, 1}, nullptr);
    for (const Content::Entry& entry : block.content().entries) {
      if (entry.step == Step::node || entry.step == Step::long_value) {
        ++row;
      } else if (entry.step == Step::link) {
        const Hash& child = block.children()[entry.index];
        const auto rows = static_cast<std::uint32_t>(block.content().links[entry.index].rows);
        if (rows > 0 && starts_.try_emplace(child, row).second && has_children(child)) {
          ahead.emplace_back(child, row);
        }
        row = row + rows;
      }
    }
  }
}

Node Donor::start_of(const Hash& block) const {
  const auto start = starts_.find(block);
  const bool usable = start != starts_.end() && !table_->tag(start->second).attached();
  return usable ? Node{table_.get(), start->second} : Node();
}

}  // namespace pando::store
