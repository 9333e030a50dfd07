#pragma once

#include <span>

#include "index/active/edges/edge.hpp"
#include "xquery/model/callback.hpp"

/// The two halves of `replicate`.
namespace pando::active {

/// What a copy must know of the document that a node is stored in.
struct Home {
  std::string uri;
  bool is_active = false;
};

/// A document with the copy of an element, which has an id. Unless the element is a root, it lies
/// in an element without one. `kept` and `linked` are in document order. Calls and edges that were
/// plain data become inert.
TableRef partial_copy(Node top, const std::string& id, std::span<const Node> kept,
                      std::span<const Node> linked, Callback<Home(Node)> home_of);

/// A document, which may be null, with some such copies. Each is fused with the element that has
/// its id, or else comes last in the root element.
TableRef fuse(const TableRef& document, std::span<const TableRef> copies, NodeTable::Origin origin);

}  // namespace pando::active
