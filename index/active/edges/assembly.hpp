#pragma once

#include "index/active/edges/journey.hpp"

namespace pando::active {

/// The collapsed document: each exit has the content of the replicas beyond it, and no edge shows.
TableRef assemble(const Replica& root, NodeTable::Origin origin, bool with_provenance);

}  // namespace pando::active
