#include "xquery/model/map.hpp"

#include <algorithm>

#include "xquery/model/atomize.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/error.hpp"

namespace pando {
namespace {

constexpr std::size_t absent = HashIndex::absent;

/// op:same-key, with the usual keys decided here.
bool is_key(const Item& left, const Item& right) {
  if (is_text(left.type())) {
    return is_text(right.type()) && left.as_text() == right.as_text();
  }
  if (left.is_small_integer() && right.is_small_integer()) {
    return left.as_integer() == right.as_integer();
  }
  return same_key(left, right);
}

}  // namespace

/// What became of one key. Patches whose keys have equal hashes form a list.
struct Map::Patch final : Trie::Leaf {
  Patch(std::size_t hash, Entry patched, std::size_t place, Ref<const Patch> others)
      : Leaf(hash), entry(std::move(patched)), rank(place), next(std::move(others)) {}

  bool removes() const { return rank == absent; }

  Entry entry;
  /// Its place in the order: a position in the base, or a number past them all.
  std::size_t rank;
  Ref<const Patch> next;
};

const Sequence* Map::find(const Item& key) const {
  if (base_) {
    if (const Patch* patch = patch_for(key, key_hash(key))) {
      return patch->removes() ? nullptr : &patch->entry.value;
    }
    return base_->find(key);
  }
  const std::size_t position = position_of(key);
  return position == absent ? nullptr : &entries_[position].value;
}

bool Map::for_each(Callback<bool(const Item&, const Sequence&)> visit) const {
  if (!base_) {
    return std::ranges::all_of(entries_, [&](const Entry& e) { return visit(e.key, e.value); });
  }
  const auto& originals = base_->entries_;
  for (std::size_t rank = 0; rank < originals.size(); ++rank) {
    const Patch* patch = patch_for(originals[rank].key, key_hash(originals[rank].key));
    const Entry& entry = patch ? patch->entry : originals[rank];
    if ((!patch || patch->rank == rank) && !visit(entry.key, entry.value)) {
      return false;
    }
  }
  std::vector<std::pair<std::size_t, const Entry*>> added;
  patches_.for_each([&](const Trie::Leaf& leaf) {
    for (const auto* patch = static_cast<const Patch*>(&leaf); patch; patch = patch->next.get()) {
      if (!patch->removes() && patch->rank >= originals.size()) {
        added.emplace_back(patch->rank, &patch->entry);
      }
    }
  });
  std::sort(added.begin(), added.end());
  return std::ranges::all_of(
      added, [&](const auto& ranked) { return visit(ranked.second->key, ranked.second->value); });
}

Item Map::put(Item map, Item key, Sequence value) {
  const Map& original = map.as<Map>();
  Map& edited = unshare(map, original.unique() || original.index_.empty());
  if (edited.base_) {
    edited.put_patch(std::move(key), std::move(value));
  } else if (const std::size_t position = edited.position_of(key); position != absent) {
    edited.entries_[position] = {std::move(key), std::move(value)};
  } else {
    edited.append(std::move(key), std::move(value));
  }
  return map;
}

Item Map::remove(Item map, const Item& key) {
  if (!map.as<Map>().find(key)) {
    return map;
  }
  Map& edited = unshare(map, map.as<Map>().index_.empty());
  if (edited.base_) {
    edited.remove_by_patch(key);
  } else {
    edited.entries_.erase(edited.entries_.begin() + edited.position_of(key));
  }
  return map;
}

const Signature& Map::signature() const {
  static const Signature lookup{{SequenceType::of(Type::any_atomic)}, {}};
  return lookup;
}

Sequence Map::call(Context& /*context*/, std::span<Sequence> arguments) const {
  const Sequence key = atomize(arguments[0]);
  if (key.size() != 1) {
    raise("XPTY0004", "the key of a map must be one atomic value, not {}", describe(key));
  }
  const Sequence* value = find(key.front());
  return value ? *value : Sequence();
}

/// Makes `map` the only holder of a map with the same entries, and returns that map.
Map& Map::unshare(Item& map, bool keep_flat) {
  const Map& original = map.as<Map>();
  if (!original.base_ && !keep_flat) {
    Ref<Map> patched = make_ref<Map>();
    patched->base_ = Ref<const Map>(&original);
    patched->patched_size_ = patched->next_rank_ = original.size();
    map = Item::object(Type::map, std::move(patched));
  } else if (!original.unique()) {
    map = Item::object(Type::map, make_ref<Map>(original));
  }
  return const_cast<Map&>(map.as<Map>());
}

std::size_t Map::position_of(const Item& key) const {
  const auto holds_key = [&](std::size_t position) { return is_key(key, entries_[position].key); };
  if (!index_.empty()) {
    return index_.find(key_hash(key), holds_key);
  }
  for (std::size_t position = 0; position < entries_.size(); ++position) {
    if (holds_key(position)) {
      return position;
    }
  }
  return absent;
}

void Map::append(Item key, Sequence value) {
  entries_.push_back({std::move(key), std::move(value)});
  if (entries_.size() > small_size) {
    for (std::size_t i = index_.empty() ? 0 : entries_.size() - 1; i < entries_.size(); ++i) {
      index_.add(key_hash(entries_[i].key), i);
    }
  }
}

const Map::Patch* Map::patch_for(const Item& key, std::size_t hash) const {
  const auto* patch = static_cast<const Patch*>(patches_.find(hash));
  while (patch && !is_key(key, patch->entry.key)) {
    patch = patch->next.get();
  }
  return patch;
}

/// The list of the patches with this hash, without the one for `key`.
Ref<const Map::Patch> Map::patches_besides(const Item& key, std::size_t hash) const {
  Ref<const Patch> others;
  for (const auto* patch = static_cast<const Patch*>(patches_.find(hash)); patch;
       patch = patch->next.get()) {
    if (!is_key(key, patch->entry.key)) {
      others = make_ref<Patch>(hash, patch->entry, patch->rank, std::move(others));
    }
  }
  return others;
}

void Map::put_patch(Item key, Sequence value) {
  const std::size_t hash = key_hash(key);
  const Patch* earlier = patch_for(key, hash);
  std::size_t rank = earlier ? earlier->rank : base_->position_of(key);
  if (rank == absent) {
    rank = next_rank_++;
    ++patched_size_;
  }
  Ref<const Patch> others = patches_besides(key, hash);
  patches_.put(
      make_ref<Patch>(hash, Entry{std::move(key), std::move(value)}, rank, std::move(others)));
}

void Map::remove_by_patch(const Item& key) {
  const std::size_t hash = key_hash(key);
  Ref<const Patch> patches = patches_besides(key, hash);
  if (base_->position_of(key) != absent) {
    patches = make_ref<Patch>(hash, Entry{key, {}}, absent, std::move(patches));
  }
  if (patches) {
    patches_.put(std::move(patches));
  } else {
    patches_.erase(hash);
  }
  --patched_size_;
}

Sequence* MapBuilder::find(const Item& key) {
  const std::size_t position = map_->position_of(key);
  return position == absent ? nullptr : &map_->entries_[position].value;
}

bool MapBuilder::insert(Item key, Sequence value) {
  if (find(key)) {
    return false;
  }
  map_->append(std::move(key), std::move(value));
  return true;
}

}  // namespace pando
