#pragma once

#include "index/store/hash.hpp"

namespace pando::actors {

/// Where a block lies in a peer's cache if other peers may fetch it from there. Those of documents
/// may not, so that one that is placed on a peer comes from no other.
inline store::Hash lending_key(const store::Hash& block) {
  return store::Hash::of({"lent", block.view()});
}

}  // namespace pando::actors
