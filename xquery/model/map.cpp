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
  Patch(std::size_t hash, Entry patched, std::optional<Rank> place, Ref<const Patch> others)
      : Leaf(hash), entry(std::move(patched)), rank(place), next(std::move(others)) {}

  Entry entry;
  /// Nothing for a key that was removed from the base.
  std::optional<Rank> rank;
  Ref<const Patch> next;
};

const Sequence* Map::find(const Item& key) const {
  if (base_) {
    if (const Patch* patch = patch_for(key, key_hash(key))) {
      return patch->rank ? &patch->entry.value : nullptr;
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
  const Rank base_end = std::ssize(base_->entries_);
  std::vector<std::pair<Rank, const Entry*>> added;
  patches_.for_each([&](const Trie::Leaf& leaf) {
    for (const auto* patch = static_cast<const Patch*>(&leaf); patch; patch = patch->next.get()) {
      if (patch->rank && (*patch->rank < 0 || *patch->rank >= base_end)) {
        added.emplace_back(*patch->rank, &patch->entry);
      }
    }
  });
  std::sort(added.begin(), added.end());

  const auto visit_added = [&](const auto& ranked) {
    return visit(ranked.second->key, ranked.second->value);
  };
  const auto visit_original = [&, rank = Rank{-1}](const Entry& original) mutable {
    ++rank;
    const Patch* patch = patch_for(original.key, key_hash(original.key));
    const Entry& entry = patch ? patch->entry : original;
    return (patch && patch->rank != rank) || visit(entry.key, entry.value);
  };
  const auto after_base =
      std::ranges::partition_point(added, [](const auto& ranked) { return ranked.first < 0; });
  return std::all_of(added.begin(), after_base, visit_added) &&
         std::ranges::all_of(base_->entries_, visit_original) &&
         std::all_of(after_base, added.end(), visit_added);
}

Item Map::put(Item map, Item key, Sequence value) {
  const Map& original = map.as<Map>();
  Map& edited = unshare(map, original.unique() || original.index_.empty());
  if (edited.base_) {
    edited.put_patch({std::move(key), std::move(value)}, /*first=*/false);
  } else if (const std::size_t position = edited.position_of(key); position != absent) {
    edited.entries_[position] = {std::move(key), std::move(value)};
  } else {
    edited.append(std::move(key), std::move(value));
  }
  return map;
}

Item Map::put_first(Item map, Item key, Sequence value) {
  unshare(map, /*keep_flat=*/false).put_patch({std::move(key), std::move(value)}, /*first=*/true);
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
    patched->patched_size_ = original.size();
    patched->end_rank_ = std::ssize(original.entries_);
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

std::optional<Map::Rank> Map::rank_of(const Item& key, std::size_t hash) const {
  if (const Patch* patch = patch_for(key, hash)) {
    return patch->rank;
  }
  const std::size_t position = base_->position_of(key);
  return position == absent ? std::nullopt : std::optional(static_cast<Rank>(position));
}

void Map::put_patch(Entry entry, bool first) {
  const std::size_t hash = key_hash(entry.key);
  const std::optional<Rank> earlier = rank_of(entry.key, hash);
  const Rank rank = first ? --first_rank_ : earlier ? *earlier : end_rank_++;
  Ref<const Patch> others = patches_besides(entry.key, hash);
  patches_.put(make_ref<Patch>(hash, std::move(entry), rank, std::move(others)));
  patched_size_ += earlier ? 0 : 1;
}

void Map::remove_by_patch(const Item& key) {
  const std::size_t hash = key_hash(key);
  Ref<const Patch> patches = patches_besides(key, hash);
  if (base_->position_of(key) != absent) {
    patches = make_ref<Patch>(hash, Entry{key, {}}, std::nullopt, std::move(patches));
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
