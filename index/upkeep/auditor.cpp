#include "index/upkeep/auditor.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/core.h>

#include "index/store/name.hpp"
#include "index/store/records.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {
namespace {

bool is_sound_at(const Records& records, const Hash& hash, const BlockPlace& place) {
  try {
    return is_sound(hash, records.block_at(place));
  } catch (const Damaged&) {
    return false;
  }
}

/// Versions share most of their blocks, so each is looked at once.
class Wholeness {
public:
  explicit Wholeness(const Records& records) : records_(records) {}

  bool of(const Hash& hash) {
    check_stack();
    if (const auto known = known_.find(hash); known != known_.end()) {
      return known->second;
    }
    const std::optional<std::string_view> bytes = records_.block(hash);
    const bool whole = bytes && std::ranges::all_of(block_children(*bytes),
                                                    [this](const Hash& it) { return of(it); });
    return known_[hash] = whole;
  }

private:
  const Records& records_;
  std::unordered_map<Hash, bool> known_;
};

}  // namespace

Audit scrub_blocks(Store& store) {
  Audit audit;
  std::vector<Hash> damaged;
  {
    const Snapshot snapshot = store.snapshot();
    snapshot.records().for_each_block([&](const Hash& hash, const BlockPlace& place) {
      ++audit.blocks;
      if (!is_sound_at(snapshot.records(), hash, place)) {
        damaged.push_back(hash);
      }
    });
  }
  audit.damaged_blocks = damaged.size();
  if (!damaged.empty()) {
    store.transact([&damaged](Transaction& transaction) {
      for (const Hash& hash : damaged) {
        const std::optional<BlockPlace> place = transaction.records().place_of(hash);
        if (place && !is_sound_at(transaction.records(), hash, *place)) {
          transaction.forget_block(hash);
        }
      }
    });
  }
  return audit;
}

std::vector<Binding> unproven_versions(const Store& store, Scrutiny scrutiny,
                                       Callback<bool(std::string_view)> holds) {
  const Snapshot snapshot = store.snapshot();
  Wholeness wholeness(snapshot.records());
  std::vector<Binding> broken;
  snapshot.records().for_each_version([&](std::string_view name, const Version& version) {
    const bool concerned =
        scrutiny == Scrutiny::all || placement_of(version.fields) == Placement::scatter;
    if (concerned && version.root && holds(name) &&
        !(lies_with_name(version) && wholeness.of(*version.root))) {
      broken.push_back({std::string(name), version});
    }
  });
  return broken;
}

std::string fault_of(const Binding& broken, std::string_view cause) {
  if (is_value_name(broken.name)) {
    return fmt::format("{} is damaged: {}", label_of(broken.name), cause);
  }
  return fmt::format("{} is damaged at version {}: {}", label_of(broken.name),
                     count_of(broken.version.number), cause);
}

std::uint64_t mend_tables(const Store& store) {
  const Snapshot snapshot = store.snapshot();
  std::uint64_t rebuilt = 0;
  snapshot.scan("", [&](const Binding& binding) {
    try {
      const std::optional<Hash>& root = binding.version.root;
      rebuilt += root && snapshot.mend_table(*root, binding.name) ? 1 : 0;
    } catch (const Damaged&) {
      // Its blocks are damaged too, which `unproven_versions` reports.
    }
    return true;
  });
  return rebuilt;
}

}  // namespace pando::store
