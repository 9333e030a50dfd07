#pragma once

#include "xquery/model/callback.hpp"
#include "xquery/model/tree_builder.hpp"

/// Copies of trees with their calls changed. A **fragment** is a document that may have any
/// children.
namespace pando::active {

/// Equal for equal trees, whatever prefixes they have, and without the marks of results.
std::uint64_t fingerprint_of(Node top, std::uint64_t hash);

/// Opens a copy of an element, with one attribute in no namespace set, or left out if its value is
/// empty. `new_parent` is what it is to lie in, if that is not a copy of its own parent.
void open_copy(Node element, TreeBuilder& out, Node new_parent = {},
               std::string_view attribute = {}, std::string_view value = {});

/// Sends a node as a child of a copy of an element, or of a document, with the namespaces that it
/// had.
void graft(Node node, Node new_parent, TreeBuilder& out);

/// The children of a node in a document, as a fragment, but for text that is all white space.
/// `replace` sends what is to stand for each call that lies in no other, below the given parent.
/// External edges are made inert.
TableRef fragment_of(Node parent, Callback<void(Node call, Node new_parent, TreeBuilder&)> replace);

}  // namespace pando::active
