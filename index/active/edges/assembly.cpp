#include "index/active/edges/assembly.hpp"

#include <algorithm>
#include <unordered_map>

#include "index/active/call.hpp"
#include "index/active/grafting.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/provenance.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

/// A node of a piece.
struct Copy {
  const Replica* replica = nullptr;
  Node node;
};

/// The copies of one node.
using Copies = std::vector<Copy>;

bool is_live_edge(const Copy& copy) {
  return copy.replica->has_edges && is_edge(copy.node);
}

/// What shows two children of replicas to be replicas themselves: an id; else the first id below
/// them, since they are then parents of one node; else equal content.
std::uint64_t likeness_of(Node node) {
  for (Node below = node; below.row < node.table->end(node.row); ++below.row) {
    if (const std::string_view id = id_of(below); !id.empty()) {
      return fingerprint(id, below == node ? 0 : node.name().hash());
    }
  }
  return fingerprint_of(node, 0);
}

/// The children of the first, then those of each next one that are new.
std::vector<Copies> fused_children(const Copies& parents) {
  std::vector<Copies> children;
  std::unordered_map<std::uint64_t, std::vector<std::size_t>> places;
  for (const auto& [replica, parent] : parents) {
    const bool is_first = children.empty();
    std::unordered_map<std::uint64_t, std::size_t> taken;
    for (const Node child : parent.children()) {
      const bool is_blank = child.kind() == NodeKind::text && trim(child.value()).empty();
      if (is_live_edge({replica, child}) || (is_blank && !is_first)) {
        continue;
      }
      const std::uint64_t likeness = likeness_of(child);
      std::vector<std::size_t>& alike = places[likeness];
      const std::size_t rank = taken[likeness]++;
      if (rank == alike.size()) {
        alike.push_back(children.size());
        children.emplace_back();
      }
      children[alike[rank]].push_back({replica, child});
    }
  }
  return children;
}

class Assembler {
public:
  explicit Assembler(bool with_provenance)
      : provenance_(with_provenance ? std::make_shared<Provenance>() : nullptr) {}

  TableRef run(const Replica& root, NodeTable::Origin origin) && {
    note(root.piece.top);
    out_.start_document();
    copy_children({&root, root.piece.top});
    out_.close();
    if (provenance_) {
      provenance_->finish(out_.next_row());
    }
    origin.provenance = std::move(provenance_);
    return out_.finish(std::move(origin));
  }

private:
  void note(Node stored) {
    if (provenance_) {
      provenance_->resume(out_.next_row(), stored);
    }
  }

  /// Adds the copies that give an element its content. Those beyond an edge come before a part.
  static void gather(const Copy& copy, Copies& sources) {
    check_stack();
    const auto found = copy.replica->crossings.find(id_of(copy.node));
    if (found == copy.replica->crossings.end()) {
      return sources.push_back(copy);
    }
    const Crossing& crossing = *found->second;
    const Choice& choice = crossing.exit.choice;
    const bool is_first = choice.takes_all && status_of(copy.node) != Status::partial;
    if (choice.has_own && is_first) {
      sources.push_back(copy);
    }
    for (const Replica* replica : crossing.found) {
      gather({replica, replica->piece.top}, sources);
    }
    if (choice.has_own && !is_first) {
      sources.push_back(copy);
    }
  }

  /// The rows of a piece at which copying must stop: its edges and its exits.
  const std::vector<Row>& stops_in(const Replica& replica) {
    const auto [entry, is_new] = stops_.try_emplace(&replica);
    const Node top = replica.piece.top;
    for (Node node = top; is_new && replica.has_edges && node.row < top.table->end(top.row);) {
      if (is_edge(node) ||
          (!replica.crossings.empty() && replica.crossings.contains(id_of(node)))) {
        entry->second.push_back(node.row);
      }
      node.row = is_call(node) ? node.table->end(node.row) : node.row + 1;
    }
    return entry->second;
  }

  void copy_children(const Copy& parent) {
    const std::vector<Row>& stops = stops_in(*parent.replica);
    for (const Node child : parent.node.children()) {
      const Row end = child.table->end(child.row);
      if (const auto stop = std::ranges::lower_bound(stops, child.row);
          stop == stops.end() || *stop >= end) {
        note(child);
        out_.copy_siblings(child, end);
      } else if (!is_edge(child)) {
        copy_element({{parent.replica, child}});
      }
    }
  }

  void copy_element(const Copies& copies) {
    check_stack();
    Copies sources;
    for (const Copy& copy : copies) {
      gather(copy, sources);
    }
    if (sources.empty()) {
      return;  // no replica meets the qualifier
    }
    const std::size_t outer_bindings = bindings_.size();
    open(copies.front().node, sources);
    if (sources.size() == 1) {
      copy_children(sources.front());
    } else {
      for (const Copies& child : fused_children(sources)) {
        if (child.front().node.kind() == NodeKind::element) {
          copy_element(child);
        } else {
          note(child.front().node);
          replay(child.front().node, out_);
        }
      }
    }
    out_.close();
    bindings_.resize(outer_bindings);
  }

  /// It has the name of the stub, which is what the query's steps have tested, and the attributes
  /// of all.
  void open(Node stub, const Copies& sources) {
    const Node first = sources.front().node;
    if (provenance_ && stub != first) {
      provenance_->join(out_.next_row(), stub);
    }
    note(first);
    out_.start_element(stub.name(), first.annotation());
    std::vector<Node> elements;
    std::ranges::transform(sources, std::back_inserter(elements), &Copy::node);
    elements.push_back(stub);
    declare_namespaces(stub.name(), elements);
    std::vector<QName> named;
    for (const Node element : elements) {
      for (const Node attribute : element.attributes()) {
        const QName& name = attribute.name();
        const bool is_foreign_status = element != first && name.is(ns::active, "status");
        if (!is_foreign_status && std::ranges::count(named, name) == 0 &&
            (name.prefix().empty() || name.uri() == ns::xml ||
             uri_of(name.prefix()) == name.uri())) {
          named.push_back(name);
          note(attribute);
          replay(attribute, out_);
        }
      }
    }
  }

  /// Declares what the elements have in scope, and their new parent has not.
  void declare_namespaces(const QName& name, std::span<const Node> elements) {
    std::vector<NamespaceBinding> wanted = elements.front().in_scope_namespaces();
    const auto want = [&wanted](NamespaceBinding binding) {
      if (std::ranges::count(wanted, binding.prefix, &NamespaceBinding::prefix) == 0) {
        wanted.push_back(std::move(binding));
      }
    };
    want({});
    for (const Node element : elements.subspan(1)) {
      std::ranges::for_each(element.in_scope_namespaces(), want);
    }
    for (NamespaceBinding& binding : wanted) {
      binding.uri = binding.prefix == name.prefix() ? name.uri() : binding.uri;
      if (uri_of(binding.prefix) != binding.uri) {
        out_.declare_namespace(binding.prefix, binding.uri);
        bindings_.push_back(std::move(binding));
      }
    }
  }

  std::string_view uri_of(std::string_view prefix) const {
    const auto found =
        std::ranges::find(bindings_.rbegin(), bindings_.rend(), prefix, &NamespaceBinding::prefix);
    return found == bindings_.rend() ? std::string_view() : found->uri;
  }

  std::shared_ptr<Provenance> provenance_;
  TreeBuilder out_;
  /// Of the open elements, outermost first.
  std::vector<NamespaceBinding> bindings_;
  std::unordered_map<const Replica*, std::vector<Row>> stops_;
};

}  // namespace

TableRef assemble(const Replica& root, NodeTable::Origin origin, bool with_provenance) {
  return Assembler(with_provenance).run(root, std::move(origin));
}

}  // namespace pando::active
