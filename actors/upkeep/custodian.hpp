#pragma once

#include "actors/repair/hand_over.hpp"
#include "actors/resources.hpp"
#include "actors/storage/holds.hpp"
#include "actors/upkeep/protocol.hpp"
#include "index/store/document_uri.hpp"

namespace pando::actors {

/// One peer's part in collecting garbage: half of the `custodian_actor` interface.
class Custodian {
public:
  /// A collection whose leader has said nothing for this long is given up.
  static constexpr Duration patience = 1h;

  Custodian(Self& self, Membership& membership, Resources& resources, Depot& depot, Holder& holder,
            HandOver& hand_over, Holds& holds)
      : self_(self),
        membership_(membership),
        resources_(resources),
        depot_(depot),
        holder_(holder),
        hand_over_(hand_over),
        holds_(holds) {}

  Task<> on(Trim request);
  Task<Hashes> on(ListHeld request);
  Task<Hashes> on(ListPlaced request);
  Task<Hashes> on(Reach request);
  Task<Swept> on(Sweep request);

private:
  struct Collection;
  class Step;

  Task<> expire(std::weak_ptr<Collection> collection);
  void end();

  Self& self_;
  Membership& membership_;
  Resources& resources_;
  Depot& depot_;
  Holder& holder_;
  HandOver& hand_over_;
  Holds& holds_;
  std::shared_ptr<Collection> collection_;
};

}  // namespace pando::actors
