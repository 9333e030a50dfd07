#include "index/active/edges/replication.hpp"

#include <algorithm>

#include "index/active/call.hpp"
#include "index/active/grafting.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/provenance.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

/// Starts an element with its namespaces, and gives a prefix that it has for Pando's own names.
std::string start_copy(Node element, TreeBuilder& out) {
  out.start_element(element.name(), element.annotation());
  std::string prefix = "ax";
  while (element.namespace_for(prefix).value_or(ns::active) != ns::active) {
    prefix += 'x';
  }
  for (const NamespaceBinding& binding : element.in_scope_namespaces()) {
    out.declare_namespace(binding.prefix, binding.uri);
  }
  if (!element.namespace_for(prefix)) {
    out.declare_namespace(prefix, ns::active);
  }
  return prefix;
}

class Copier {
public:
  Copier(std::span<const Node> kept, std::span<const Node> linked, Callback<Home(Node)> home_of)
      : kept_(kept), linked_(linked), home_of_(home_of) {}

  TableRef run(Node top, const std::string& id) && {
    const Node root = top.root().first_element();
    const bool is_root = !top.parent() || top == root;
    out_.start_document();
    if (!is_root) {
      start_copy(root ? root : top.root(), out_);
    }
    if (id.empty()) {
      raise("FODC0002", "an element that is not stored needs an ax:id to be replicated");
    }
    copy(top, !kept_.empty() && kept_.front().row < top.row, id_of(top).empty() ? id : "");
    if (!is_root) {
      out_.close();
    }
    out_.close();
    return out_.finish();
  }

private:
  static bool has_any(std::span<const Node> nodes, Row first, Row end) {
    const auto next = std::ranges::lower_bound(nodes, first, {}, &Node::row);
    return next != nodes.end() && next->row < end;
  }

  void copy(Node node, bool is_kept, std::string_view new_id = {}) {
    check_stack();
    if (node.kind() != NodeKind::element) {
      return replay(node, out_);
    }
    is_kept = is_kept || has_any(kept_, node.row, node.row + 1);
    const bool is_linked = has_any(linked_, node.row, node.row + 1);
    const bool is_mute = (is_call(node) || is_edge(node)) && !home_of_(node).is_active;
    const std::string prefix = start_copy(node, out_);
    for (const Node attribute : node.attributes()) {
      if (!(is_mute && attribute.name().is("", inert_attribute)) &&
          !(is_linked && attribute.name().is(ns::active, "status"))) {
        replay(attribute, out_);
      }
    }
    add_attribute({ns::active, "id", prefix}, new_id);
    add_attribute({ns::active, whole_mark, prefix}, is_kept && !is_linked ? "true" : "");
    add_attribute(QName(inert_attribute), is_mute ? "true" : "");
    is_linked ? add_edge(node, prefix) : copy_children(node, is_kept);
    out_.close();
  }

  void copy_children(Node parent, bool is_kept) {
    for (const Node child : parent.children()) {
      const Row end = child.table->end(child.row);
      if (is_kept || has_any(kept_, child.row, end) || has_any(linked_, child.row, end)) {
        copy(child, is_kept);
      }
    }
  }

  void add_attribute(const QName& name, std::string_view value) {
    if (!value.empty()) {
      out_.attribute(name, value, {});
    }
  }

  void add_edge(Node element, std::string_view prefix) {
    const Node stored = replica_of(element);
    if (id_of(stored).empty() || !stored.table->named()) {
      raise("FODC0002",
            "an external link needs a stored element with an ax:id, and this {} is none",
            excerpt(element.name().lexical()));
    }
    const Status status = status_of(stored);
    out_.start_element(QName(ns::active, "external", prefix), {});
    add_attribute(QName("href"), home_of_(element).uri);
    add_attribute(QName("status"), status == Status::stale     ? "stale"
                                   : status == Status::partial ? "partial"
                                   : edges_of(stored).empty()  ? "master"
                                                               : "");
    out_.close();
  }

  std::span<const Node> kept_;
  std::span<const Node> linked_;
  Callback<Home(Node)> home_of_;
  TreeBuilder out_;
};

}  // namespace

TableRef partial_copy(Node top, const std::string& id, std::span<const Node> kept,
                      std::span<const Node> linked, Callback<Home(Node)> home_of) {
  return Copier(kept, linked, home_of).run(top, id);
}

}  // namespace pando::active
