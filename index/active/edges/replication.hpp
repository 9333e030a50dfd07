#pragma once

#include <span>

#include "index/active/edges/edge.hpp"
#include "xquery/model/callback.hpp"

/// The first half of `replicate`.
namespace pando::active {

/// Marks, until it is fused, a copy of an element with all that it holds.
inline constexpr std::string_view whole_mark = "whole";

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

}  // namespace pando::active
