#include "index/upkeep/indexing.hpp"

#include <algorithm>

#include "index/store/name.hpp"
#include "index/store/stored_tree.hpp"
#include "index/structure/list_editor.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::store {
namespace {

using structure::Directory;
using structure::Note;

/// What one transaction takes, which bounds how long writers wait.
constexpr std::size_t names_a_step = 8192;
constexpr std::size_t entries_a_step = 1 << 20;

bool has_more_blocks(const Records& records, const Hash& root, std::size_t most) {
  std::size_t count = 0;
  walk_blocks(
      root, [&](const Hash& hash) { return ++count > most ? std::nullopt : records.block(hash); });
  return count > most;
}

/// A document that is one block, which has been looked up already.
struct SoleBlock final : BlockSource {
  explicit SoleBlock(std::string_view block) : bytes(block) {}
  std::optional<std::string> load(std::span<const Hash> /*wanted*/) override {
    return std::string(bytes);
  }

  std::string_view bytes;
};

TableRef table_within(const Snapshot& snapshot, const Binding& binding, std::size_t most_blocks) {
  const Hash& root = binding.version.root.value();
  if (const auto bytes = snapshot.records().block(root); bytes && block_children(*bytes).empty()) {
    return decode_document({root, std::make_shared<SoleBlock>(*bytes), nullptr, binding.name});
  }
  return has_more_blocks(snapshot.records(), root, most_blocks)
             ? nullptr
             : snapshot.table(root, binding.name, TableEffort::once);
}

/// Notes every document as unindexed. Those that are written meanwhile look after themselves.
void cover_all(Store& store) {
  std::string after(listing_start(""));
  for (bool more = true; more;) {
    std::vector<std::string> names;
    const auto take = [&names](const Binding& binding) {
      names.push_back(binding.name);
      return names.size() < names_a_step;
    };
    store.snapshot().scan("", take, after);
    more = names.size() == names_a_step;
    store.transact([&](Transaction& transaction) {
      for (const std::string& name : names) {
        transaction.lists().cover(name);
      }
      if (!more) {
        transaction.lists().declare_all_covered();
      }
    });
    after = more ? names.back() : after;
  }
}

bool are_lists_sound(const Records& records) {
  try {
    return std::ranges::all_of(Directory::load(records).segments, [&](const Directory::Entry& it) {
      return fingerprint(structure::segment_bytes(records, it.id)) == it.checksum;
    });
  } catch (const Damaged&) {
    return false;
  }
}

}  // namespace

structure::DigestRef digest_stored(const Snapshot& snapshot, const Binding& binding,
                                   std::size_t most_blocks) {
  try {
    const TableRef table = structure::can_index(binding.name, binding.version)
                               ? table_within(snapshot, binding, most_blocks)
                               : nullptr;
    return table ? structure::digest_of(*table) : nullptr;
  } catch (const Damaged&) {
    // It stays a candidate for every query, which then reports the damage.
    return std::make_shared<structure::Digest>(structure::Digest{.declined = true});
  }
}

bool index_some(Store& store) {
  if (!Directory::load(store.snapshot().records()).covers_all) {
    cover_all(store);
  }
  std::vector<std::pair<Binding, structure::DigestRef>> digests;
  {
    const Snapshot snapshot = store.snapshot();
    std::size_t entries = 0;
    structure::for_each_note(snapshot.records(), "", [&](std::string_view name, Note note) {
      if (note == Note{.unindexed = true}) {
        const Binding binding{std::string(name), snapshot.current(name)};
        const auto& digest = digests.emplace_back(binding, digest_stored(snapshot, binding)).second;
        entries += digest ? digest->entries.size() : 0;
      }
      return digests.size() < names_a_step && entries < entries_a_step;
    });
  }
  if (!digests.empty()) {
    store.transact([&digests](Transaction& transaction) {
      for (const auto& [binding, digest] : digests) {
        transaction.lists().index(binding, digest);
      }
    });
  }
  return !digests.empty();
}

void purge_lists(Store& store) {
  const Directory directory = Directory::load(store.snapshot().records());
  for (const Directory::Entry& segment : directory.segments) {
    if (segment.withdrawn > 0) {
      store.transact(
          [&segment](Transaction& transaction) { transaction.lists().purge(segment.id); });
    }
  }
}

bool mend_lists(Store& store) {
  if (are_lists_sound(store.snapshot().records())) {
    return false;
  }
  store.transact([](Transaction& transaction) { transaction.lists().discard(); });
  while (index_some(store)) {
  }
  return true;
}

std::vector<std::string> unconfirmed_names(const Snapshot& snapshot, const std::string& after,
                                           std::size_t most) {
  std::vector<std::string> names;
  structure::for_each_note(snapshot.records(), after, [&](std::string_view name, Note note) {
    if (note.unconfirmed && name != after) {
      names.emplace_back(name);
    }
    return names.size() < most;
  });
  return names;
}

}  // namespace pando::store
