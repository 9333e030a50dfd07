#pragma once

#include "xquery/model/sequence.hpp"

namespace pando {

/// One change to one node of a tree (XQuery Update 3.1).
struct UpdatePrimitive {
  enum class Kind : std::uint8_t {
    // The operand is a sequence of nodes, in which a document stands for its children.
    insert_before,
    insert_after,
    insert_first,
    insert_into,
    insert_last,
    insert_attributes,
    replace_node,
    // The operand is a string; on an element, it replaces the content.
    replace_value,
    // The operand is a QName.
    rename,
    // No operand.
    remove,
  };

  Row target{};
  Kind kind{};
  /// The copy-namespaces mode: whether the target's bindings reach the elements under it.
  bool inherit = true;
  Sequence operand;
};

}  // namespace pando
