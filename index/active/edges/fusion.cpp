#include "index/active/edges/fusion.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "index/active/call.hpp"
#include "index/active/edges/replication.hpp"
#include "index/active/grafting.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/provenance.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {

namespace {

bool is_whole(Node copy) {
  return static_cast<bool>(copy.attribute(ns::active, whole_mark));
}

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
      const Node root = root_of(copy).first_element();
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

TableRef fuse(const TableRef& document, std::span<const TableRef> copies,
              NodeTable::Origin origin) {
  return Fuser(document, copies).run(std::move(origin));
}

}  // namespace pando::active
