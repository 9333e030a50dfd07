#include <fmt/core.h>

#include "index/api/state.hpp"
#include "index/value/list_builder.hpp"
#include "index/value/navigation.hpp"

namespace pando::value {
namespace {

void check_index(std::size_t index, std::size_t end) {
  if (index >= end) {
    throw std::out_of_range(fmt::format("the index {} is past the end of the list", index));
  }
}

void check_child(const Node& node) {
  if (node.kind() == Node::Kind::document || node.kind() == Node::Kind::attribute) {
    throw std::invalid_argument("a document or an attribute cannot be a child");
  }
}

}  // namespace

ChildList::ChildList() : ChildList(State()) {}

ChildList::ChildList(State state) : state_(std::make_shared<const State>(std::move(state))) {}

ChildList::ChildList(const std::vector<Node>& nodes) {
  store::ListBuilder list;
  for (const Node& node : nodes) {
    check_child(node);
    list.add(node.state_->standalone());
  }
  state_ = std::make_shared<const State>(State{std::move(list).finish()});
}

std::size_t ChildList::size() const {
  return store::summary_of(state_->entries).children;
}

Node ChildList::get(std::size_t index) const {
  check_index(index, size());
  return Node({store::NodeRef(store::child_at(state_->entries, index).node), state_->scope});
}

std::optional<std::size_t> ChildList::index_of(const Node& node) const {
  const store::NodeRef wanted = node.state_->standalone();
  std::size_t index = 0;
  const bool absent = store::for_each_node(state_->entries, [&](const store::TreeNode& entry) {
    if (entry.is_attached()) {
      return true;
    }
    const bool differs = !store::same_content(*store::moved(entry, state_->scope, {}), *wanted);
    index += differs ? 1 : 0;
    return differs;
  });
  return absent ? std::nullopt : std::optional(index);
}

std::vector<std::size_t> ChildList::find(std::string_view step) const {
  const PathStep wanted = PathStep::parse(step);
  std::vector<std::size_t> found;
  std::size_t index = 0;
  std::uint64_t matches = 0;
  const auto enters = [&](const store::Run& run) {
    std::uint64_t behind = 0;
    for (const auto& [name, count] : run.summary().census) {
      behind += wanted.name.matches(name) ? count : 0;
    }
    if (run.summary().mixed || (behind > 0 && matches + behind >= wanted.position.value_or(0))) {
      return true;
    }
    matches += behind;
    index += run.summary().children;
    return false;
  };
  store::for_each_node(state_->entries, enters, [&](const store::TreeNode& node) {
    if (node.kind() == NodeKind::element && wanted.name.matches(node.label().name) &&
        ++matches >= wanted.position.value_or(0)) {
      found.push_back(index);
    }
    index += node.is_attached() ? 0 : 1;
    return !wanted.position || found.empty();
  });
  return found;
}

ChildList ChildList::insert(std::size_t index, const Node& node) const {
  return splice(index, 0, &node);
}

ChildList ChildList::erase(std::size_t index) const {
  return splice(index, 1, nullptr);
}

ChildList ChildList::replace(std::size_t index, const Node& node) const {
  return splice(index, 1, &node);
}

ChildList ChildList::splice(std::size_t index, std::size_t erased, const Node* inserted) const {
  const store::Parts& entries = state_->entries;
  const store::Summary all = store::summary_of(entries);
  check_index(index, all.children + 1 - erased);
  const store::ListPlace place = store::child_at(entries, index);
  store::ListBuilder list;
  list.copy(entries, 0, place.row);
  if (inserted != nullptr) {
    check_child(*inserted);
    list.add(store::moved(*inserted->state_->node, inserted->state_->around, state_->scope));
  }
  list.copy(entries, place.row + (erased != 0 ? place.node->rows() : 0), all.rows);
  return ChildList(State{std::move(list).finish(), state_->scope});
}

}  // namespace pando::value
