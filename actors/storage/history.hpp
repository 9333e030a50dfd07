#pragma once

#include "actors/overlay/links.hpp"
#include "actors/storage/tally.hpp"

/// A version is proposed only once the one before it has been chosen, and a holder that accepts it
/// puts that one into the name's history. So every entry is true, and a majority of the holders has
/// them all between them.
namespace pando::actors {

/// All pages of one holder's answer.
Task<Vote> recall_at(Links& links, Contact holder, Recall request,
                     std::shared_ptr<Traffic> traffic);

struct Recalled {
  store::Binding binding;
  /// A holder that remembers it.
  PeerId source{};
};

/// Each version that is in one of these answers, by name and number.
std::vector<Recalled> recalled(const Tally& answers);

}  // namespace pando::actors
