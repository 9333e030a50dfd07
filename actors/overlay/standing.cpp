#include "actors/overlay/standing.hpp"

#include "actors/messaging/wire.hpp"

namespace pando::actors {
namespace {

/// The key names the record's format.
constexpr std::string_view standing_key = "standing.1";

}  // namespace

std::optional<Standing> Standing::load(const store::Store& store) {
  const std::optional<std::string> record = store.snapshot().state(standing_key);
  if (!record) {
    return std::nullopt;
  }
  auto standing = wire::decode<Standing>(*record);
  const Member* const member = checked(standing.roster).find(standing.me.id);
  if (standing.settled == Epoch{}) {
    const bool awaits_ranges = member != nullptr && !standing.was_holding;
    standing.settled = awaits_ranges ? previous(member->since) : standing.roster.epoch;
  }
  return standing;
}

void Standing::save(store::Store& store) const {
  store.transact([this](store::Transaction& transaction) {
    transaction.set_state(standing_key, wire::encode(*this).bytes);
  });
}

const RosterRecord& checked(const RosterRecord& roster) {
  if (!roster.well_formed()) {
    throw store::Damaged("a roster is malformed");
  }
  return roster;
}

}  // namespace pando::actors
