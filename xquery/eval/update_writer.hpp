#pragma once

#include <span>

#include "xquery/eval/update_primitive.hpp"
#include "xquery/model/receiver.hpp"

namespace pando {

/// Sends a node and its subtree as they are after `primitives`, which are compatible and sorted by
/// target and kind (upd:applyUpdates). Raises XUDY0021 or XUDY0024 if the result would be no tree.
/// Those that would move or remove `root` itself have no effect.
void write_updated(Node root, std::span<const UpdatePrimitive> primitives, Receiver& out);
/// Raises what `write_updated` would.
void check_updated(Node root, std::span<const UpdatePrimitive> primitives);

}  // namespace pando
