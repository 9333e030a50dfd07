#pragma once

#include <span>

#include "xquery/model/node.hpp"

/// The second half of `replicate`.
namespace pando::active {

/// A document, which may be null, with some results of `partial_copy`. Each is fused with the
/// element that has its id, or else comes last in the root element.
TableRef fuse(const TableRef& document, std::span<const TableRef> copies, NodeTable::Origin origin);

}  // namespace pando::active
