#pragma once

#include <map>
#include <span>

#include "xquery/model/compare.hpp"
#include "xquery/model/hash_index.hpp"

namespace pando::eval {

/// Finds the rows whose keys compare true with a value: by hash for `=`, by binary search for the
/// other comparators.
///
/// Which type a comparison is made in depends on both sides, so there is one table for each type
/// that probes have called for. Where the keys are of mixed types, or a comparison could fail, it
/// gives no answer; the caller then compares row by row, and meets the error if there is one.
class JoinIndex {
public:
  using RowNumber = std::uint32_t;

  JoinIndex(Comparator comparator, bool general, CompareRules rules)
      : comparator_(comparator), general_(general), rules_(rules) {}

  /// Rows must come in order.
  void add(RowNumber row, const Item& key);

  struct Rows {
    std::span<const RowNumber> numbers;
    bool ascending = false;
    bool distinct = false;
  };
  /// The rows with a key for which `key OP probe` holds. They stay valid as long as the index.
  std::optional<Rows> find(const Item& probe);

private:
  /// The keys as one type, in an order in which the rows of any answer are neighbours.
  struct Table {
    bool usable = true;
    ChargedVector<RowNumber> rows;
    /// For a range, one key a row. For equality, the distinct keys, with where their rows start.
    ChargedVector<Item> keys;
    ChargedVector<std::uint32_t> starts;
    HashIndex hashes;
  };

  Type comparison_type(Type probe) const;
  const Table& table_for(Type type);
  void group(Table& table, const ChargedVector<Item>& keys) const;
  void sort(Table& table, const ChargedVector<Item>& keys) const;
  bool less(const Item& left, const Item& right) const;
  std::size_t find_key(const Table& table, const Item& key, std::size_t hash) const;
  std::span<const RowNumber> find_range(const Table& table, const Item& probe) const;

  Comparator comparator_;
  bool general_;
  CompareRules rules_;

  ChargedVector<Item> keys_;
  ChargedVector<RowNumber> rows_;
  /// The primitive type of all keys; Type::any_atomic if they have none in common.
  Type key_type_ = Type::none;
  bool one_key_a_row_ = true;
  std::map<Type, Table> tables_;
};

}  // namespace pando::eval
