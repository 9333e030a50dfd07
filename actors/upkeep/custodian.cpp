#include "actors/upkeep/custodian.hpp"

#include "index/store/document_uri.hpp"
#include "index/upkeep/collector.hpp"
#include "index/upkeep/indexing.hpp"

namespace pando::actors {
namespace {

/// How long a collection waits for a hand-over to end.
constexpr Duration hand_over_patience = 5s;
/// A peer serves nothing while it shrinks its file, so it shrinks a larger one only as it starts.
constexpr std::uint64_t most_shrunk_bytes = std::uint64_t{256} << 20;

}  // namespace

struct Custodian::Collection {
  CollectionId id;
  /// That in which every member was found to hold its ranges.
  std::shared_ptr<const Roster> roster;
  std::shared_ptr<store::Collector> collector;
  bool in_step = false;
  Instant last_step;
};

/// Keeps a collection from being replaced while one of its steps runs.
class Custodian::Step {
public:
  Step(Custodian& custodian, CollectionId id)
      : self_(custodian.self_), collection_(custodian.collection_) {
    if (!collection_ || collection_->id != id || collection_->in_step) {
      throw Busy("another gc has taken over, or it was restarted");
    }
    collection_->in_step = true;
  }
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  ~Step() {
    collection_->in_step = false;
    collection_->last_step = self_.now();
  }

  store::Collector& collector() const { return *collection_->collector; }
  const Roster& roster() const { return *collection_->roster; }

private:
  Self& self_;
  std::shared_ptr<Collection> collection_;
};

Task<> Custodian::on(Trim request) {
  for (const Instant deadline = self_.now() + hand_over_patience;
       membership_.placed() < request.epoch;) {
    if (self_.now() > deadline) {
      throw Busy("it is being handed data: try again when pando status shows no repair");
    }
    co_await self_.sleep(20ms);
  }
  holder_.require_epoch(request.epoch);
  if (collection_ && collection_->in_step) {
    throw Busy("another gc is running");
  }
  collection_ = std::make_shared<Collection>(
      Collection{request.collection, membership_.roster(),
                 std::make_shared<store::Collector>(resources_.store)});
  const Step step(*this, request.collection);
  expire(collection_);
  try {
    co_await hand_over_.catch_up();
  } catch (const store::StoreFailure&) {
    // A full disk is what a collection is to mend.
  }
  // No sooner, or all that it has just caught up with would be spared.
  depot_.report_to(collection_->collector);
  co_await self_.offload(resources_.upkeep, [&] { step.collector().trim(request.keep); });
}

Task<Hashes> Custodian::on(ListHeld request) {
  const Step step(*this, request.collection);
  std::vector<store::Hash> held = co_await holds_.all();
  co_return Hashes{std::move(held)};
}

Task<Hashes> Custodian::on(ListPlaced request) {
  const Step step(*this, request.collection);
  co_await holder_.forget_foreign_names(step.roster());
  co_return co_await self_.offload(resources_.upkeep,
                                   [&] { return Hashes{step.collector().placed_roots()}; });
}

Task<Hashes> Custodian::on(Reach request) {
  const Step step(*this, request.collection);
  co_return co_await self_.offload(resources_.upkeep,
                                   [&] { return Hashes{step.collector().reach(request.hashes)}; });
}

Task<Swept> Custodian::on(Sweep request) {
  const Step step(*this, request.collection);
  const store::Freed freed = co_await self_.offload(resources_.upkeep, [&] {
    const store::Freed swept = step.collector().sweep();
    store::purge_lists(resources_.store);
    resources_.store.shrink(most_shrunk_bytes);
    return swept;
  });
  resources_.cache.clear();
  end();
  co_return Swept{freed};
}

Task<> Custodian::expire(std::weak_ptr<Collection> collection) {
  while (!collection.expired()) {
    co_await self_.sleep(1min);
    if (const auto alive = collection.lock(); alive && alive == collection_ && !alive->in_step &&
                                              self_.now() - alive->last_step > patience) {
      end();
    }
  }
}

void Custodian::end() {
  collection_ = nullptr;
  depot_.report_to(nullptr);
}

}  // namespace pando::actors
