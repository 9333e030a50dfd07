// External edges and replicas, which only a database has. syntax/locations.cpp calls on these.

#include "xquery/replicas.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/eval/context.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/update_list.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/identity.hpp"

namespace pando {
namespace {

Replicas* replicas_of(const Call& call) {
  return call.dynamic().source().replicas();
}

Sequence document(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  Replicas* const replicas = replicas_of(call);
  const std::string_view base = call.statics.base_uri;
  const Node root =
      replicas == nullptr
          ? Node()
          : replicas->document(call.dynamic().source().resolve(call.text(0), base), call.text(1));
  return root ? root : call.dynamic().document_at(call.text(0), base);
}

Sequence at(Call& call) {
  Replicas* const replicas = replicas_of(call);
  Sequence items;
  for (const Item& item : call[0]) {
    call.poll();
    if (replicas == nullptr || !item.is_node()) {
      items.push_back(item);
    } else if (const Node node = replicas->at(item.as_node(), call.text(1))) {
      items.push_back(node);
    }
  }
  return items;
}

Sequence placed(Call& call) {
  Replicas* const replicas = replicas_of(call);
  const Item& item = call.item(0);
  return replicas != nullptr && item.is_node() ? Item(replicas->placed(item.as_node())) : item;
}

Sequence same_node(Call& call) {
  if (call[0].empty() || call[1].empty()) {
    return {};
  }
  const Node left = call.item(0).as_node();
  const Node right = call.item(1).as_node();
  Identities identities;
  const std::string identity = identities.of(left);
  return Item::boolean(identity.empty() ? left == right : identity == identities.of(right));
}

Sequence referrers(Call& call) {
  Sequence uris;
  if (Replicas* const replicas = replicas_of(call); replicas != nullptr && !call[0].empty()) {
    for (const std::string& uri : replicas->referrers(call.item(0).as_node())) {
      uris.push_back(Item::string(uri, Type::any_uri));
    }
  }
  return uris;
}

std::vector<Node> nodes_within(Node top, const Sequence& items) {
  std::vector<Node> nodes;
  for (const Item& item : items) {
    const Node node = nodes.emplace_back(item.as_node());
    if (!top.contains(node)) {
      raise("XUTY0005", "the paths after 'with' must stay within the node that is replicated");
    }
  }
  std::ranges::sort(nodes, {}, &Node::row);
  return nodes;
}

Node element_of(Node node) {
  for (const Node child : node.children()) {
    if (node.kind() == NodeKind::document && child.kind() == NodeKind::element) {
      return child;
    }
  }
  if (node.kind() != NodeKind::element) {
    raise("XUTY0005", "only an element or a document can be replicated, not {}", describe(node));
  }
  return node;
}

/// `PEER`, or `pando://PEER/name`. Without a name, the copy of `/a.xml` is `/PEER/a.xml`.
Sequence replicate(Call& call) {
  Replicas* const replicas = replicas_of(call);
  if (replicas == nullptr) {
    raise("FODC0002", "only a database keeps replicas: give --db or --peer");
  }
  const Node given = call.item(0).as_node();
  const Node top = element_of(given);
  std::string_view peer = call.text(3);
  peer.remove_prefix(peer.starts_with("pando://") ? 8 : 0);
  const std::size_t slash = std::min(peer.find('/'), peer.size());
  const std::string name = slash + 1 < peer.size() ? std::string(peer.substr(slash))
                                                   : fmt::format("/{}{}", peer.substr(0, slash),
                                                                 top.table->origin().name);
  call.context.pending_updates().replicate(
      call.dynamic().source().resolve(name, ""), std::string(peer.substr(0, slash)),
      replicas->copy(top, nodes_within(given, call[1]), nodes_within(top, call[2])));
  return {};
}

constexpr Builtin functions[] = {
    {"ax:doc(xs:string?, xs:string) as document-node()?", document, Uses::data},
    {"ax:at(item()*, xs:string) as item()*", at, Uses::data},
    {"ax:placed(item()) as item()", placed, Uses::data},
    {"ax:same-node(node()?, node()?) as xs:boolean?", same_node},
    {"ax:referrers(element()?) as xs:anyURI*", referrers, Uses::data},
    {"ax:replicate(node(), node()*, element()*, xs:string) as empty-sequence()", replicate,
     Uses::updates},
};

}  // namespace

Family replica_functions() {
  return functions;
}

}  // namespace pando
