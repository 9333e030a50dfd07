#include "index/active/grafting.hpp"

#include <algorithm>

#include "index/active/call.hpp"
#include "index/active/edges/edge.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

using Replace = Callback<void(Node call, Node new_parent, TreeBuilder&)>;

bool has_default_namespace(Node node) {
  return node.kind() == NodeKind::element && !node.namespace_for("").value_or("").empty();
}

void copy(Node node, Node new_parent, Replace replace, TreeBuilder& out) {
  check_stack();
  if (is_call(node)) {
    replace(node, new_parent ? new_parent : node.parent(), out);
  } else if (node.kind() != NodeKind::element) {
    replay(node, out);
  } else {
    is_edge(node) ? open_copy(node, out, new_parent, inert_attribute, "true")
                  : open_copy(node, out, new_parent);
    for (const Node child : node.children()) {
      copy(child, {}, replace, out);
    }
    out.close();
  }
}

}  // namespace

std::uint64_t fingerprint_of(Node top, std::uint64_t hash) {
  for (Node node = top; node.row < top.table->end(top.row); ++node.row) {
    const NodeKind kind = node.kind();
    if (kind == NodeKind::namespace_ ||
        (kind == NodeKind::attribute && node.name().is("", results_attribute) &&
         is_call(node.parent()))) {
      continue;
    }
    hash = fingerprint(node.name() ? node.name().expanded() : "", hash + static_cast<int>(kind));
    hash = kind == NodeKind::element ? hash + node.value().size() : fingerprint(node.value(), hash);
  }
  return hash;
}

void open_copy(Node element, TreeBuilder& out, Node new_parent, std::string_view attribute,
               std::string_view value) {
  out.start_element(element.name(), element.annotation());
  if (new_parent) {
    for (const NamespaceBinding& binding : element.in_scope_namespaces()) {
      out.declare_namespace(binding.prefix, binding.uri);
    }
    if (has_default_namespace(new_parent) && !has_default_namespace(element)) {
      out.declare_namespace("", "");
    }
  } else {
    for (const Node declaration : element.declarations()) {
      replay(declaration, out);
    }
  }
  for (const Node own : element.attributes()) {
    if (!own.name().is("", attribute)) {
      replay(own, out);
    }
  }
  if (!value.empty()) {
    out.attribute(QName(attribute), value, {});
  }
}

void graft(Node node, Node new_parent, TreeBuilder& out) {
  if (node.kind() != NodeKind::element) {
    return replay(node, out);
  }
  open_copy(node, out, new_parent);
  out.copy_children(node);
  out.close();
}

TableRef fragment_of(Node parent, Replace replace) {
  TreeBuilder out;
  out.start_document();
  for (const Node child : parent.children()) {
    if (child.kind() != NodeKind::text || !trim(child.value()).empty()) {
      copy(child, parent.root(), replace, out);
    }
  }
  out.close();
  return out.finish();
}

}  // namespace pando::active
