#include "index/upkeep/collector.hpp"

#include <algorithm>
#include <map>

#include "index/store/name.hpp"
#include "index/store/records.hpp"

namespace pando::store {
namespace {

/// What one transaction erases or moves, which bounds how long writers wait.
constexpr std::size_t packs_a_step = 128;
constexpr std::size_t versions_a_step = 16384;
/// Each version of a value's name is one place that the value was taken from.
constexpr std::uint64_t places_of_a_value = 16;

struct NamedVersion {
  std::string name;
  VersionNumber number;
};

void forget(Store& store, std::span<const NamedVersion> versions) {
  while (!versions.empty()) {
    const auto some = versions.first(std::min(versions.size(), versions_a_step));
    versions = versions.subspan(some.size());
    store.transact([some](Transaction& transaction) {
      for (const auto& [name, number] : some) {
        transaction.forget(name, number);
      }
    });
  }
}

/// A damaged block keeps nothing; `verify` reports it.
std::optional<std::string_view> readable_block(const Records& records, const Hash& hash) {
  try {
    const std::optional<std::string_view> bytes = records.block(hash);
    if (bytes) {
      block_children(*bytes);
    }
    return bytes;
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

}  // namespace

void Collector::trim(std::optional<std::uint64_t> keep) {
  std::vector<NamedVersion> dropped;
  {
    const Snapshot snapshot = store_.snapshot();
    snapshot.records().for_each_version([&](std::string_view name, const Version& version) {
      const Version current = snapshot.current(name);
      const std::uint64_t kept = !is_value_name(name) ? keep.value_or(UINT64_MAX)
                                 : current.root       ? places_of_a_value
                                                      : 1;
      if (version.number < current.number &&
          count_of(current.number) - count_of(version.number) >= kept) {
        dropped.push_back({std::string(name), version.number});
        freed_.versions += is_value_name(name) ? 0 : 1;
      }
    });
  }
  forget(store_, dropped);
}

std::vector<Hash> Collector::placed_roots() const {
  std::vector<Hash> roots;
  store_.snapshot().records().for_each_version([&](std::string_view, const Version& version) {
    if (version.root && !lies_with_name(version)) {
      roots.push_back(*version.root);
    }
  });
  return roots;
}

std::vector<Hash> Collector::reach(std::span<const Hash> roots) {
  const Snapshot snapshot = store_.snapshot();
  std::vector<Hash> found;
  for (const Hash& root : roots) {
    mark(snapshot.records(), root);
    walk_blocks(root, [&](const Hash& hash) -> std::optional<std::string_view> {
      if (!reached_.insert(hash).second) {
        return std::nullopt;
      }
      if (hash != root) {
        found.push_back(hash);
      }
      return readable_block(snapshot.records(), hash);
    });
  }
  return found;
}

void Collector::spare(const Hash& hash) {
  const std::lock_guard lock(sparing_);
  spared_.insert(hash);
}

void Collector::mark(const Records& records, const Hash& root) {
  walk_blocks(root, [&](const Hash& hash) -> std::optional<std::string_view> {
    if (!live_.insert(hash).second && absent_.erase(hash) == 0) {
      return std::nullopt;
    }
    const std::optional<std::string_view> bytes = readable_block(records, hash);
    if (!bytes) {
      absent_.insert(hash);
    }
    return bytes;
  });
}

void Collector::mark_news(const Records& records) {
  for (const Hash& hash : std::vector(absent_.begin(), absent_.end())) {
    mark(records, hash);
  }
  records.for_each_version([&](std::string_view, const Version& version) {
    if (version.root) {
      mark(records, *version.root);
    }
  });
}

Freed Collector::sweep() {
  // Tables go first: that takes no space, and may free what the rest needs on a full disk.
  std::unordered_set<Hash> current;
  store_.snapshot().scan("", [&current](const Binding& binding) {
    current.insert(binding.version.root.value_or(Hash()));
    return true;
  });
  store_.keep_tables([&current](const Hash& root) { return current.contains(root); });

  std::map<std::uint64_t, std::vector<Hash>> packs;
  {
    const Snapshot snapshot = store_.snapshot();
    mark_news(snapshot.records());
    snapshot.records().for_each_block([&](const Hash& hash, const BlockPlace& place) {
      if (!live_.contains(hash)) {
        packs.try_emplace(place.pack);
      }
    });
    snapshot.records().for_each_block([&](const Hash& hash, const BlockPlace& place) {
      if (const auto pack = packs.find(place.pack); pack != packs.end()) {
        pack->second.push_back(hash);
      }
    });
  }

  for (auto first = packs.begin(); first != packs.end();) {
    const auto end = std::ranges::next(first, packs_a_step, packs.end());
    const std::lock_guard lock(sparing_);
    Freed step;
    store_.transact([&](Transaction& transaction) {
      for (const Hash& hash : std::exchange(spared_, {})) {
        mark(transaction.records(), hash);
      }
      mark_news(transaction.records());
      step = {};
      for (auto pack = first; pack != end; ++pack) {
        step += sweep_pack(transaction, pack->first, pack->second);
      }
    });
    freed_ += step;
    first = end;
  }
  return freed_;
}

Freed Collector::sweep_pack(Transaction& transaction, std::uint64_t pack,
                            std::span<const Hash> blocks) const {
  Freed freed;
  std::vector<Hash> staying;
  for (const Hash& hash : blocks) {
    const std::optional<BlockPlace> place = transaction.records().place_of(hash);
    if (!place || place->pack != pack) {
      continue;
    }
    if (live_.contains(hash)) {
      staying.push_back(hash);
    } else {
      transaction.forget_block(hash);
      freed += {.blocks = 1, .bytes = place->size};
    }
  }
  transaction.repack(pack, staying);
  return freed;
}

bool is_removed_value(const Binding& binding) {
  return !binding.version.root && is_value_name(binding.name);
}

std::vector<std::string> forget_names(Store& store, Callback<bool(const Binding&)> is_unwanted) {
  std::vector<std::string> names;
  std::vector<NamedVersion> versions;
  {
    const Snapshot snapshot = store.snapshot();
    snapshot.scan("", [&](const Binding& binding) {
      if (is_unwanted(binding)) {
        names.push_back(binding.name);
        for (const Version& version : snapshot.history(binding.name)) {
          versions.push_back({binding.name, version.number});
        }
      }
      return true;
    });
  }
  forget(store, versions);
  return names;
}

}  // namespace pando::store
