#pragma once

#include "xquery/model/function.hpp"
#include "xquery/model/hash_index.hpp"
#include "xquery/model/trie.hpp"

namespace pando {

/// An XDM map. It is persistent, and keeps its entries in the order in which their keys came.
///
/// A map that was built at once is flat: a list of entries, with a hash index unless it is small.
/// Changing a shared one gives a patched map: the flat map, and a trie of the changes to it.
class Map final : public Function {
public:
  std::size_t size() const { return base_ ? patched_size_ : entries_.size(); }
  /// The value of an atomic key, or null.
  const Sequence* find(const Item& key) const;
  /// Returns false if `visit` did, which ends the walk.
  bool for_each(Callback<bool(const Item& key, const Sequence& value)> visit) const;

  /// These take O(log n), and work in place on a map that the caller alone holds and moves in.
  /// A key that is put again keeps its place in the order.
  static Item put(Item map, Item key, Sequence value);
  /// Puts the entry before all others.
  static Item put_first(Item map, Item key, Sequence value);
  static Item remove(Item map, const Item& key);

  const Signature& signature() const override;
  Sequence call(Context& context, std::span<Sequence> arguments) const override;

private:
  friend class MapBuilder;

  struct Entry {
    Item key;
    Sequence value;
  };
  struct Patch;
  /// A place in the order: a position in the base, or a number before or after them all.
  using Rank = std::int64_t;

  /// Up to this many entries are searched in turn, and copied for a change.
  static constexpr std::size_t small_size = 8;

  static Map& unshare(Item& map, bool keep_flat);

  std::size_t position_of(const Item& key) const;
  void append(Item key, Sequence value);

  const Patch* patch_for(const Item& key, std::size_t hash) const;
  Ref<const Patch> patches_besides(const Item& key, std::size_t hash) const;
  std::optional<Rank> rank_of(const Item& key, std::size_t hash) const;
  void put_patch(Entry entry, bool first);
  void remove_by_patch(const Item& key);

  // Of a flat map.
  ChargedVector<Entry> entries_;
  HashIndex index_;

  // Of a patched map.
  Ref<const Map> base_;
  Trie patches_;
  std::size_t patched_size_ = 0;
  Rank first_rank_ = 0;
  Rank end_rank_ = 0;
};

/// Makes one map, an entry at a time.
class MapBuilder {
public:
  void reserve(std::size_t size) { map_->entries_.reserve(size); }
  /// The value so far, to change; null if there is none. Valid until the next `insert`.
  Sequence* find(const Item& key);
  /// Returns false, and changes nothing, if the key is there already.
  bool insert(Item key, Sequence value);
  /// Ends the builder's use.
  Item finish() { return Item::object(Type::map, std::move(map_)); }

private:
  Ref<Map> map_ = make_ref<Map>();
};

}  // namespace pando
