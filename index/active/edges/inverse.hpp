#pragma once

#include "index/database/checkout.hpp"

/// An inverse edge is a hidden name, written before the document that has the edge. So the target
/// need not exist yet and gets no new version, and one that is out of date only costs a look.
namespace pando::active {

/// Those for the edges of a document. Writing one again changes nothing.
std::vector<store::Write> inverse_edges(const std::string& name, const NodeTable& document);

/// The documents that may have an edge into this one, sorted.
std::vector<std::string> possible_referrers(store::Checkout& checkout, std::string_view target);

}  // namespace pando::active
