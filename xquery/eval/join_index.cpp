#include "xquery/eval/join_index.hpp"

#include <algorithm>
#include <numeric>

#include "xquery/model/cast.hpp"

namespace pando::eval {
namespace {

/// Types whose values all compare with one another, by any comparator.
bool is_ordered(Type primitive) {
  return primitive == Type::string || is_numeric(primitive) || primitive == Type::boolean ||
         primitive == Type::date_time || primitive == Type::date || primitive == Type::time;
}

Item as_type(const Item& value, Type type) {
  if (type == Type::string) {
    return value;  // text of any type compares as a string
  }
  return derives_from(value.type(), type) ? value : try_cast(value, type);
}

}  // namespace

void JoinIndex::add(RowNumber row, const Item& key) {
  if (key.type() != key_type_) {
    const Type type = primitive_of(key.type());
    key_type_ = key_type_ == Type::none || key_type_ == type ? type : Type::any_atomic;
  }
  one_key_a_row_ = one_key_a_row_ && (rows_.empty() || rows_.back() != row);
  keys_.push_back(key);
  rows_.push_back(row);
}

/// Type::none if the index cannot answer for probes of this type.
Type JoinIndex::comparison_type(Type probe) const {
  Type left = key_type_;
  Type right = primitive_of(probe);
  if (left == Type::untyped_atomic) {
    std::swap(left, right);
  }
  if (right == Type::untyped_atomic) {
    left = left == Type::untyped_atomic ? Type::string : left;
    right = !general_ ? Type::string : is_numeric(left) ? Type::double_ : left;
  }
  if (is_numeric(left) && is_numeric(right)) {
    return std::min(left, right);  // in the order of Type, promotion goes down
  }
  return left == right && is_ordered(left) ? left : Type::none;
}

std::optional<JoinIndex::Rows> JoinIndex::find(const Item& probe) {
  if (key_type_ == Type::none) {
    return Rows{};
  }
  const Type type = comparison_type(probe.type());
  const Item value = type == Type::none ? Item() : as_type(probe, type);
  const Table* table = value ? &table_for(type) : nullptr;
  if (table == nullptr || !table->usable) {
    return std::nullopt;
  }
  if (is_nan(value)) {
    return Rows{};
  }
  if (comparator_ != Comparator::equal) {
    return Rows{find_range(*table, value), false, one_key_a_row_};
  }
  const std::size_t key = find_key(*table, value, equivalence_hash(value, rules_));
  if (key == HashIndex::absent) {
    return Rows{{}, true, true};
  }
  const std::span<const RowNumber> rows = table->rows;
  return Rows{rows.subspan(table->starts[key], table->starts[key + 1] - table->starts[key]), true,
              one_key_a_row_};
}

const JoinIndex::Table& JoinIndex::table_for(Type type) {
  if (const auto found = tables_.find(type); found != tables_.end()) {
    return found->second;
  }
  Table table;
  ChargedVector<Item> keys;
  keys.reserve(keys_.size());
  for (const Item& key : keys_) {
    keys.push_back(as_type(key, type));
    table.usable = table.usable && keys.back();
  }
  if (table.usable) {
    comparator_ == Comparator::equal ? group(table, keys) : sort(table, keys);
  }
  return tables_.emplace(type, std::move(table)).first->second;
}

std::size_t JoinIndex::find_key(const Table& table, const Item& key, std::size_t hash) const {
  return table.hashes.find(
      hash, [&](std::size_t candidate) { return equivalent(table.keys[candidate], key, rules_); });
}

/// A counting sort of the rows by their keys, which keeps each key's rows in order.
void JoinIndex::group(Table& table, const ChargedVector<Item>& keys) const {
  ChargedVector<std::uint32_t> groups(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::size_t hash = equivalence_hash(keys[i], rules_);
    std::size_t group = find_key(table, keys[i], hash);
    if (group == HashIndex::absent) {
      group = table.keys.size();
      table.hashes.add(hash, group);
      table.keys.push_back(keys[i]);
      table.starts.push_back(0);
    }
    groups[i] = static_cast<std::uint32_t>(group);
    ++table.starts[group];
  }
  table.starts.push_back(0);
  std::partial_sum(table.starts.begin(), table.starts.end(), table.starts.begin());
  table.rows.resize(keys.size());
  for (std::size_t i = keys.size(); i-- > 0;) {
    table.rows[--table.starts[groups[i]]] = rows_[i];
  }
}

void JoinIndex::sort(Table& table, const ChargedVector<Item>& keys) const {
  ChargedVector<std::uint32_t> order;
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    if (!is_nan(keys[i])) {
      order.push_back(i);
    }
  }
  std::ranges::sort(order, [&](std::uint32_t left, std::uint32_t right) {
    return less(keys[left], keys[right]);
  });
  for (const std::uint32_t i : order) {
    table.keys.push_back(keys[i]);
    table.rows.push_back(rows_[i]);
  }
}

bool JoinIndex::less(const Item& left, const Item& right) const {
  return left.type() == Type::double_ ? left.as_double() < right.as_double()
                                      : order_values(left, right, rules_) < 0;
}

std::span<const JoinIndex::RowNumber> JoinIndex::find_range(const Table& table,
                                                            const Item& probe) const {
  const bool cuts_before_equals =
      comparator_ == Comparator::less || comparator_ == Comparator::greater_equal;
  const auto cut = std::ranges::partition_point(table.keys, [&](const Item& key) {
    return cuts_before_equals ? less(key, probe) : !less(probe, key);
  });
  const auto below = static_cast<std::size_t>(cut - table.keys.begin());
  const std::span<const RowNumber> rows = table.rows;
  const bool wants_below = comparator_ == Comparator::less || comparator_ == Comparator::less_equal;
  return wants_below ? rows.first(below) : rows.subspan(below);
}

}  // namespace pando::eval
