#include "index/active/edges/replication.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "index/active/call.hpp"
#include "index/active/grafting.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/provenance.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

/// Marks, until it is fused, a copy of an element with all that it holds.
constexpr std::string_view whole_mark = "whole";

bool is_whole(Node copy) {
  return static_cast<bool>(copy.attribute(ns::active, whole_mark));
}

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
    const Node root = root_element(*top.table);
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

/// The replicas of one node, the oldest first.
using Layers = std::vector<Node>;

/// A newer replica replaces the children that have no id: all if it is whole, and else those with
/// the names that it brings. Edges are told apart by their targets.
std::vector<Layers> fused_children(const Layers& parents) {
  const auto key_of = [](Node child) {
    return is_edge(child) ? '\n' + std::string(attribute_of(child, "href"))
                          : std::string(id_of(child));
  };
  const auto kind_of = [](Node child) { return std::pair(child.kind(), child.name().expanded()); };
  std::vector<Layers> children;
  for (const Node parent : parents) {
    std::vector<Layers> fresh;
    std::unordered_map<std::string, std::size_t> by_key;
    std::set<std::pair<NodeKind, std::string>> brought;
    for (const Node child : parent.children()) {
      const std::string key = key_of(child);
      key.empty() ? void(brought.insert(kind_of(child)))
                  : void(by_key.try_emplace(key, fresh.size()));
      fresh.push_back({child});
    }
    for (Layers& old : children) {
      const std::string key = key_of(old.back());
      if (const auto same = by_key.find(key); same != by_key.end()) {
        fresh[same->second].insert(fresh[same->second].begin(), old.begin(), old.end());
      } else if (!key.empty() || (!is_whole(parent) && !brought.contains(kind_of(old.back())))) {
        fresh.push_back(std::move(old));
      }
    }
    children = std::move(fresh);
  }
  return children;
}

class Fuser {
public:
  Fuser(const TableRef& document, std::span<const TableRef> copies)
      : base_(root_of(document ? document : copies.front())) {
    for (const TableRef& copy : copies.subspan(document ? 0 : 1)) {
      const Node root = root_element(*copy);
      const Node top = id_of(root).empty() ? *root.children().begin() : root;
      Layers& layers = waiting_[id_of(top)];
      if (layers.empty()) {
        order_.push_back(id_of(top));
      }
      layers.push_back(top);
    }
  }

  TableRef run(NodeTable::Origin origin) && {
    out_.start_document();
    for (const Node child : base_.children()) {
      write({child}, child.kind() == NodeKind::element);
    }
    out_.close();
    return out_.finish(std::move(origin));
  }

private:
  void write(Layers layers, bool is_root = false) {
    check_stack();
    if (layers.back().kind() != NodeKind::element) {
      return replay(layers.back(), out_);
    }
    if (auto newer = waiting_.extract(id_of(layers.back()))) {
      layers.insert(layers.end(), newer.mapped().begin(), newer.mapped().end());
    }
    const Node newest = layers.back();
    const std::map<std::string, std::string> outer = scope_;
    out_.start_element(newest.name(), newest.annotation());
    declare_namespaces(newest);
    for (const Node attribute : newest.attributes()) {
      if (!attribute.name().is(ns::active, whole_mark)) {
        replay(attribute, out_);
      }
    }
    for (Layers& child : fused_children(layers)) {
      write(std::move(child));
    }
    for (std::size_t i = 0; is_root && i < order_.size(); ++i) {
      if (auto left = waiting_.extract(order_[i])) {
        write(std::move(left.mapped()));
      }
    }
    out_.close();
    scope_ = outer;
  }

  void declare_namespaces(Node element) {
    std::vector<NamespaceBinding> bindings = element.in_scope_namespaces();
    if (!element.namespace_for("")) {
      bindings.emplace_back();
    }
    for (const auto& [prefix, uri] : bindings) {
      if (std::exchange(scope_[prefix], uri) != uri) {
        out_.declare_namespace(prefix, uri);
      }
    }
  }

  Node base_;
  std::unordered_map<std::string_view, Layers> waiting_;
  std::vector<std::string_view> order_;
  /// The URI of each prefix in the open element.
  std::map<std::string, std::string> scope_;
  TreeBuilder out_;
};

}  // namespace

TableRef partial_copy(Node top, const std::string& id, std::span<const Node> kept,
                      std::span<const Node> linked, Callback<Home(Node)> home_of) {
  return Copier(kept, linked, home_of).run(top, id);
}

TableRef fuse(const TableRef& document, std::span<const TableRef> copies,
              NodeTable::Origin origin) {
  return Fuser(document, copies).run(std::move(origin));
}

}  // namespace pando::active
