#include "index/active/edges/edge.hpp"

#include <algorithm>
#include <unordered_map>

#include "index/active/call.hpp"
#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_edges_an_element = 64;

Status parse_status(std::string_view text) {
  constexpr std::string_view words[] = {"", "master", "stale", "partial"};
  const auto* const found = std::ranges::find(words, trim(text));
  if (found == std::end(words)) {
    raise("FODC0002", "the status of a replica is master, stale or partial, not '{}'",
          excerpt(text));
  }
  return static_cast<Status>(found - words);
}

bool has_content(Node element) {
  for (const Node child : element.children()) {
    const bool is_blank = child.kind() == NodeKind::text && trim(child.value()).empty();
    if (!is_blank && !is_edge(child) && child.kind() != NodeKind::comment) {
      return true;
    }
  }
  return false;
}

class Chooser {
public:
  explicit Chooser(Node element)
      : edges_(edges_of(element)),
        status_(status_of(element)),
        has_content_(status_ == Status::master || has_content(element)) {}

  Choice all() const { return {true, edges_, true}; }
  Choice local_or_any() const { return has_content_ ? Choice{true} : any_edge(); }

  Choice any() const {
    Choice choice = status_ == Status::partial ? any_edge() : local_or_any();
    choice.has_own = choice.has_own || status_ == Status::partial;
    return choice;
  }

  /// Where none is marked as the master, it is one that is not marked otherwise.
  Choice master() const {
    Choice marked = having(&Edge::status, Status::master);
    if (status_ == Status::master ||
        (marked.edges.empty() && has_content_ && status_ == Status::unmarked)) {
      return {true};
    }
    return marked.edges.empty() ? having(&Edge::status, Status::unmarked) : marked;
  }

  Choice master_or_local_or_any() const {
    Choice marked = having(&Edge::status, Status::master);
    return status_ == Status::master || marked.edges.empty() ? local_or_any() : marked;
  }

  /// The asker keeps only those of the edges whose documents lie at the peer.
  Choice at(const std::string& peer, bool is_at_peer) const {
    Choice named = having(&Edge::peer, peer);
    if (!named.edges.empty()) {
      return named;
    }
    return is_at_peer ? Choice{true} : Choice{false, edges_};
  }

private:
  template <class Value>
  Choice having(Value Edge::*member, const Value& value) const {
    Choice choice{false, edges_};
    std::erase_if(choice.edges, [&](const Edge& edge) { return edge.*member != value; });
    return choice;
  }

  Choice any_edge() const {
    Choice whole{false, edges_};
    std::erase_if(whole.edges, [](const Edge& edge) { return edge.status == Status::partial; });
    return whole.edges.empty() ? Choice{false, edges_, true} : whole;
  }

  std::vector<Edge> edges_;
  Status status_;
  bool has_content_;
};

}  // namespace

Edge Edge::of(Node element) {
  const std::string_view href = attribute_of(element, "href");
  const std::optional<store::PeerUri> uri = store::parse_peer_uri(href);
  Edge edge{uri ? uri->name : store::resolve_name(href, element.table->origin().name),
            uri ? uri->peer : "", parse_status(attribute_of(element, "status"))};
  if (href.empty() || store::name_fault(edge.document)) {
    raise("FODC0002", "an ax:external has the href '{}', which must be pando://PEER/name or /name",
          excerpt(href));
  }
  return edge;
}

Qualifier Qualifier::parse(std::string_view text) {
  constexpr std::string_view words[] = {"any",        "local",  "all",
                                        "localORany", "master", "masterORlocalORany"};
  const auto kind = static_cast<Kind>(std::ranges::find(words, text) - words);
  return {kind, std::string(kind == Kind::peer ? text : "")};
}

bool is_edge(Node node) {
  return node.kind() == NodeKind::element && node.name().is(ns::active, "external") &&
         attribute_of(node, inert_attribute) != "true";
}

std::vector<Node> edges_in(Node top) {
  std::vector<Node> edges;
  for (Node node = top; node.row < top.table->end(top.row);) {
    const bool is_one = is_edge(node);
    if (is_one) {
      edges.push_back(node);
    }
    node.row = is_one || is_call(node) ? node.table->end(node.row) : node.row + 1;
  }
  return edges;
}

std::vector<Edge> edges_of(Node element) {
  std::vector<Edge> edges;
  for (const Node child : element.children()) {
    if (is_edge(child)) {
      edges.push_back(Edge::of(child));
    }
  }
  return edges;
}

Status status_of(Node element) {
  const Node status = element.attribute(ns::active, "status");
  return status ? parse_status(status.value()) : Status::unmarked;
}

Choice choose(Node element, const Qualifier& qualifier, bool is_at_peer) {
  const Chooser chooser(element);
  switch (qualifier.kind) {
    case Qualifier::Kind::any: return chooser.any();
    case Qualifier::Kind::all: return chooser.all();
    case Qualifier::Kind::local_or_any: return chooser.local_or_any();
    case Qualifier::Kind::master: return chooser.master();
    case Qualifier::Kind::master_or_local_or_any: return chooser.master_or_local_or_any();
    case Qualifier::Kind::peer: return chooser.at(qualifier.peer, is_at_peer);
    default: return {true};
  }
}

void note_edges(const NodeTable& document, store::Fields& fields) {
  const std::vector<Node> edges = edges_in({&document, Row{}});
  std::unordered_map<std::string_view, std::size_t> edges_by_id;
  for (const Node edge : edges) {
    Edge::of(edge);
    const Node parent = edge.parent();
    if (id_of(parent).empty()) {
      raise("FODC0002", "an ax:external must lie in an element that has an ax:id");
    }
    status_of(parent);
    if (++edges_by_id[id_of(parent)] > most_edges_an_element) {
      raise("FODC0002", "an element has at most {} external edges", most_edges_an_element);
    }
  }
  for (Node node{&document, Row{}}; !edges.empty() && node.row < document.end(); ++node.row) {
    const auto linked = edges_by_id.find(id_of(node));
    if (linked != edges_by_id.end() && std::exchange(linked->second, 0) == 0) {
      raise("FODC0002",
            "two elements have the ax:id '{}', so its edges would form a cycle, or be ambiguous",
            excerpt(linked->first));
    }
  }
  const Node root = Node{&document, Row{}}.first_element();
  for (const auto& [field, holds] : {std::pair(store::field::edges, !edges.empty()),
                                     std::pair(store::field::part, root && !id_of(root).empty())}) {
    holds ? void(fields[field] = "1") : void(fields.erase(field));
  }
}

}  // namespace pando::active
