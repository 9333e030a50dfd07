#include "xquery/model/node.hpp"

#include <algorithm>
#include <unordered_set>

namespace pando {
namespace {

Row after_declarations(Node node) {
  const Row end = node.table->end(node.row);
  Row row = node.row + 1;
  while (row < end && node.table->kind(row) == NodeKind::namespace_) {
    ++row;
  }
  return row;
}

}  // namespace

Node::Siblings Node::attributes() const {
  return {table, after_declarations(*this), table->first_child(row)};
}

Node::Siblings Node::declarations() const {
  return {table, row + 1, after_declarations(*this)};
}

Node Node::attribute(std::string_view uri, std::string_view local) const {
  for (const Node candidate : attributes()) {
    if (candidate.name().is(uri, local)) {
      return candidate;
    }
  }
  return {};
}

Node Node::first_element() const {
  for (const Node child : children()) {
    if (child.kind() == NodeKind::element) {
      return child;
    }
  }
  return {};
}

std::vector<NamespaceBinding> Node::in_scope_namespaces() const {
  std::vector<NamespaceBinding> bindings;
  if (!table->has_namespaces()) {
    return bindings;
  }
  std::unordered_set<std::string_view> seen{"xml"};
  for (Node element = *this; element; element = element.parent()) {
    const auto first = static_cast<std::ptrdiff_t>(bindings.size());
    for (const Node declaration : element.declarations()) {
      const std::string_view prefix = declaration.name().local();
      if (seen.insert(prefix).second && !declaration.value().empty()) {
        bindings.push_back({std::string(prefix), std::string(declaration.value())});
      }
    }
    std::reverse(bindings.begin() + first, bindings.end());
  }
  std::reverse(bindings.begin(), bindings.end());
  return bindings;
}

std::optional<std::string_view> Node::namespace_for(std::string_view prefix) const {
  if (prefix == "xml") {
    return ns::xml;
  }
  for (Node element = *this; element && table->has_namespaces(); element = element.parent()) {
    for (const Node declaration : element.declarations()) {
      if (declaration.name().local() == prefix) {
        return declaration.value().empty() ? std::nullopt : std::optional(declaration.value());
      }
    }
  }
  return std::nullopt;
}

}  // namespace pando
