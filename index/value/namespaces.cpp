#include "index/value/namespaces.hpp"

#include <algorithm>

#include "index/value/list_builder.hpp"
#include "index/value/navigation.hpp"

namespace pando::store {
namespace {

std::vector<NodeRef> declarations_of(const TreeNode& node) {
  std::vector<NodeRef> attached;
  if (node.kind() == NodeKind::element) {
    attached = attached_in(node.entries());
  }
  std::erase_if(attached, [](const NodeRef& it) { return it->kind() != NodeKind::namespace_; });
  return attached;
}

NodeRef declaration(const NamespaceBinding& binding) {
  const QName prefix = binding.prefix.empty() ? QName() : QName(binding.prefix);
  return make_leaf({NodeKind::namespace_, {}, prefix}, binding.uri);
}

bool has_default(const Scope& scope) {
  return std::ranges::count(scope, "", &NamespaceBinding::prefix) > 0;
}

}  // namespace

Scope scope_inside(const TreeNode& node, Scope around) {
  for (const NodeRef& declared : declarations_of(node)) {
    NamespaceBinding binding{std::string(declared->label().name.local()), declared->value()};
    std::erase_if(around, [&](const auto& outer) { return outer.prefix == binding.prefix; });
    if (!binding.uri.empty() && binding.prefix != "xml") {
      around.push_back(std::move(binding));
    }
  }
  return around;
}

NodeRef moved(const TreeNode& node, const Scope& from, const Scope& to) {
  if (node.kind() != NodeKind::element || from == to) {
    return NodeRef(&node);
  }
  const Scope needed = scope_inside(node, from);
  ListBuilder list;
  for (const NamespaceBinding& binding : needed) {
    if (std::ranges::count(to, binding) == 0) {
      list.add(declaration(binding));
    }
  }
  if (has_default(to) && !has_default(needed)) {
    list.add(declaration({}));
  }
  list.copy(node.entries(), declarations_of(node).size(), node.rows() - 1);
  return make_ref<TreeNode>(node.label(), std::move(list).finish());
}

NodeRef subtree_at(const TreeNode& root, std::uint64_t row) {
  const std::vector<const TreeNode*> path = path_to_row(root, row);
  Scope scope;
  for (const TreeNode* ancestor : std::span(path).first(path.size() - 1)) {
    scope = scope_inside(*ancestor, std::move(scope));
  }
  return moved(*path.back(), scope, {});
}

}  // namespace pando::store
