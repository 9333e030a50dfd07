#include "index/active/edges/linker.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "index/active/edges/assembly.hpp"
#include "index/active/edges/inverse.hpp"
#include "index/active/edges/replication.hpp"
#include "index/store/name.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/provenance.hpp"

namespace pando::active {
namespace {

/// A stored node in a tree that has been put together from its document; no node if it is not
/// there.
Node find_in(const TableRef& tree, Node stored) {
  const auto& provenance = tree->origin().provenance;
  const std::optional<Row> row = provenance ? provenance->find(stored) : stored.row;
  return row ? Node{tree.get(), *row} : Node();
}

void describe(const std::vector<Route>& routes, std::size_t depth,
              std::vector<std::string>& lines) {
  for (const Route& route : routes) {
    const bool is_taken = &route == &routes.front();
    const std::string entries =
        fmt::format("{} exit point{}: ", route.entries, route.entries == 1 ? "" : "s");
    const std::string price = std::isinf(route.price)
                                  ? "it fails"
                                  : fmt::format("reads {} bytes, sends {}; cost {:.0f}",
                                                route.cost.read, route.cost.sent, route.price);
    lines.push_back(fmt::format("{:{}}{}{} {} ({})", "", 2 * depth,
                                depth == 1 ? "start in "
                                : is_taken ? entries + "go on in "
                                           : "rather than in ",
                                route.document, route.host.empty() ? "here" : "at " + route.host,
                                price));
    for (std::size_t i = 0; is_taken && i < route.next.size(); ++i) {
      describe(route.next[i], depth + 1, lines);
    }
  }
}

}  // namespace

Linker::Linker(Access access, Projection projection, bool needs_places)
    : access_(std::move(access)),
      projection_(needs_places ? Projection() : std::move(projection)),
      needs_places_(needs_places) {}

store::Binding Linker::current(const std::string& name) {
  store::Binding document{name, access_.checkout.current(name)};
  access_.admit(document, true);
  return document;
}

TableRef Linker::stored(const store::Binding& document) {
  TableRef& table = stored_[document.name];
  if (!table) {
    table = read_table(access_.checkout, document, access_.key, store::TableEffort::lasting);
  }
  return table;
}

std::optional<store::Binding> Linker::linked(const std::string& name) {
  if (store::name_fault(name)) {
    return std::nullopt;
  }
  store::Binding document{name, access_.checkout.current(name)};
  access_.admit(document, false);
  return document.version.fields.contains(store::field::edges) ? std::optional(document)
                                                               : std::nullopt;
}

TableRef Linker::assembled(const store::Binding& document, const std::string& name,
                           std::string_view qualifier, Forced forced) {
  TableRef& tree = assembled_[{name, std::string(qualifier), forced}];
  const Qualifier parsed = Qualifier::parse(qualifier);
  if (!tree && parsed.kind == Qualifier::Kind::local) {
    tree = stored(document);
  } else if (!tree) {
    Journey journey(*this, access_.sites, {projection_, parsed, std::move(forced), needs_places_});
    tree = assemble(journey.run(document), {name, name}, needs_places_);
  }
  return tree;
}

bool Linker::takes(const store::Binding& document) const {
  const store::Fields& fields = document.version.fields;
  return fields.contains(store::field::edges) ||
         (fields.contains(store::field::active) && !projection_.steps.front().whole &&
          !access_.sites.hosts_of(document).empty());
}

bool Linker::has_made(const NodeTable& table) {
  const std::lock_guard lock(mutex_);
  const auto is_it = [&table](const auto& entry) { return entry.second.get() == &table; };
  return std::ranges::any_of(assembled_, is_it) && std::ranges::none_of(stored_, is_it);
}

TableRef Linker::open(const store::Binding& document, const std::string& name, TableRef table) {
  const std::lock_guard lock(mutex_);
  if (table) {
    stored_[document.name] = std::move(table);
  }
  return assembled(document, name, "any");
}

Node Linker::document(const std::string& name, std::string_view qualifier) {
  const std::lock_guard lock(mutex_);
  const std::optional<store::Binding> found = linked(name);
  return found ? root_of(assembled(*found, name, qualifier)) : Node();
}

Node Linker::at(Node node, std::string_view qualifier) {
  const std::lock_guard lock(mutex_);
  const Node replica = replica_of(node);
  const std::string& name = replica.table->origin().name;
  const std::optional<store::Binding> home = linked(name);
  if (!home) {
    return replica;
  }
  // The way down to it stays in its own document.
  Forced forced;
  for (Node above = replica.parent(); above; above = above.parent()) {
    const auto [is_linked, is_new] = linked_rows_.try_emplace({above.table->serial(), above.row});
    if (is_new) {
      is_linked->second = !id_of(above).empty() && !edges_of(above).empty();
    }
    if (is_linked->second) {
      forced[name].emplace(id_of(above), name);
    }
  }
  return find_in(assembled(*home, name, qualifier, std::move(forced)), replica);
}

std::vector<Node> Linker::stubs_for(Node element) {
  const std::string& target = element.table->origin().name;
  const std::string_view id = id_of(element);
  std::vector<Node> stubs;
  if (id.empty() || target.empty()) {
    return stubs;
  }
  for (const std::string& name : possible_referrers(access_.checkout, target)) {
    const std::optional<store::Binding> referrer = linked(name);
    for (const Node edge : referrer ? edges_in(root_of(stored(*referrer))) : std::vector<Node>()) {
      if (id_of(edge.parent()) == id && Edge::of(edge).document == target) {
        stubs.push_back(edge.parent());
        break;
      }
    }
  }
  return stubs;
}

TableRef Linker::whole_above(Node root) {
  Forced forced;
  std::set<std::string> way{root.table->origin().name};
  std::string top;
  while (root) {
    std::vector<Node> stubs = stubs_for(root);
    std::erase_if(stubs, [&way](Node stub) { return way.contains(stub.table->origin().name); });
    if (stubs.empty()) {
      break;
    }
    const Node stub =
        std::ranges::min(stubs, {}, [](Node it) { return it == it.root().first_element(); });
    top = stub.table->origin().name;
    way.insert(top);
    forced[top].emplace(id_of(stub), root.table->origin().name);
    for (Node above = stub.parent(); above; above = above.parent()) {
      forced[top].emplace(id_of(above), top);
    }
    root = stub.root().first_element();
  }
  return top.empty() ? nullptr : assembled(linked(top).value(), top, "any", std::move(forced));
}

Node Linker::placed(Node node) {
  const Node root = node.table->named() ? node.root().first_element() : Node();
  if (!root || id_of(root).empty()) {
    return node;
  }
  const std::lock_guard lock(mutex_);
  const auto [whole, is_new] = wholes_.try_emplace(node.table->serial());
  if (is_new) {
    const auto& provenance = node.table->origin().provenance;
    whole->second = whole_above(provenance ? provenance->in_parent(root.row) : root);
  }
  const Node found = whole->second ? find_in(whole->second, replica_of(node)) : Node();
  return found ? found : node;
}

std::vector<std::string> Linker::referrers(Node element) {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> uris;
  for (const Node stub : stubs_for(replica_of(element))) {
    uris.push_back(access_.sites.uri_of(linked(stub.table->origin().name).value()));
  }
  return uris;
}

TableRef Linker::copy(Node top, std::span<const Node> kept, std::span<const Node> linked) {
  const std::lock_guard lock(mutex_);
  return partial_copy(top, identities_.of(top), kept, linked, [this](Node node) {
    const std::string& name = replica_of(node).table->origin().name;
    if (store::name_fault(name)) {
      return Home{name};
    }
    const store::Binding document{name, access_.checkout.current(name)};
    return Home{access_.sites.uri_of(document),
                document.version.fields.contains(store::field::active)};
  });
}

std::vector<std::string> Linker::explain(const std::string& name, std::string_view qualifier) {
  const std::lock_guard lock(mutex_);
  const store::Binding document = existing(access_.checkout, name);
  if (!takes(document)) {
    return {};
  }
  std::vector<std::string> lines{fmt::format(
      "the way through {} @{}, by what-if analysis{}", name, qualifier,
      needs_places_ ? "; the documents are fetched whole, as the query needs its nodes' places"
                    : "")};
  Journey journey(*this, access_.sites,
                  {projection_, Qualifier::parse(qualifier), {}, needs_places_});
  describe(journey.plan(document), 1, lines);
  return lines;
}

}  // namespace pando::active
