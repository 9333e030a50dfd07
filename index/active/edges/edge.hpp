#pragma once

#include <optional>
#include <string>
#include <vector>

#include "index/store/version.hpp"
#include "xquery/model/node.hpp"

namespace pando::active {

/// What a replica is, as the `status` of an edge to it or its own `ax:status` says.
enum class Status : std::uint8_t { unmarked, master, stale, partial };

/// What an `ax:external` says: its parent has a replica, with the same id, in another document.
struct Edge {
  /// Raises FODC0002.
  static Edge of(Node element);

  std::string document;
  /// If the `href` names one.
  std::string peer;
  Status status{};
};

/// What stands after the `@` of a location-aware path.
struct Qualifier {
  enum class Kind : std::uint8_t {
    any,
    local,
    all,
    local_or_any,
    master,
    master_or_local_or_any,
    peer,
  };

  static Qualifier parse(std::string_view text);

  /// Whether an element may have no replica that meets it.
  bool is_strict() const { return kind == Kind::master || kind == Kind::peer; }

  Kind kind{};
  std::string peer;
};

/// The replicas that give an element its content. With none, it is left out.
struct Choice {
  bool is_own_alone() const { return has_own && edges.empty(); }

  bool has_own = false;
  std::vector<Edge> edges;
  /// Whether all the edges are followed; else the cheapest.
  bool takes_all = false;
};

/// An `ax:external` that is not inert.
bool is_edge(Node node);
/// Those at or below a node, outside calls, in document order.
std::vector<Node> edges_in(Node top);
/// Those that are its children.
std::vector<Edge> edges_of(Node element);
/// Raises FODC0002 for one that is unknown.
Status status_of(Node element);

/// `is_at_peer` says whether the element's document lies at the peer that the qualifier names.
Choice choose(Node element, const Qualifier& qualifier, bool is_at_peer);

/// Sets the fields that tell of an active document's edges. Raises FODC0002 for a faulty one.
void note_edges(const NodeTable& document, store::Fields& fields);

}  // namespace pando::active
