#pragma once

#include <map>
#include <string>

#include "xquery/model/charged_vector.hpp"
#include "xquery/model/hash_index.hpp"
#include "xquery/model/sequence.hpp"

/// The parts of an equality join of rows, which may run on different peers. A row is an array whose
/// first member is its keys: all of them text, all decimals, or all doubles.
namespace pando::eval {

const Sequence& keys_of(const Item& row);
/// What ast::Pairing gives for one left row.
Item pair_of(Item left, Sequence right);

/// Rows by their keys.
class RowTable {
public:
  void add(Item row);
  const Item& operator[](std::size_t number) const { return rows_[number]; }
  /// Each once.
  Sequence keys() const;
  /// The numbers of the rows that share a key with this one, in order.
  std::vector<std::uint32_t> matches(const Item& row) const;

private:
  struct Group {
    Item key;
    ChargedVector<std::uint32_t> rows;
  };

  std::size_t find(const Item& key) const;

  Sequence rows_;
  ChargedVector<Group> groups_;
  HashIndex index_;
};

/// Deals the rows of one document out to the parts of a repartitioned join, each with its number.
/// A row goes to the part of each of its keys, and to the first if it has none.
class RowDealer {
public:
  explicit RowDealer(std::size_t parts) : parts_(parts) {}

  /// For each part, its share of a stage's batch; empty if it has none.
  std::vector<std::string> deal(std::string_view batch);

private:
  std::size_t parts_;
  std::uint32_t dealt_ = 0;
};

/// One part of a repartitioned join. It takes all shares of the right side, and then the left ones.
/// `document` is the place of a share's document among those of its side.
class PartJoin {
public:
  explicit PartJoin(bool outer) : outer_(outer) {}

  void add_right(std::size_t document, std::string_view share);
  /// Gives a batch for PairMerger; empty if there is no pair.
  std::string join_left(std::size_t document, std::string_view share) const;

private:
  bool outer_;
  RowTable right_;
  ChargedVector<std::int64_t> ranks_;
};

/// Puts what all parts found into the order of the left rows, and their matches into theirs.
class PairMerger {
public:
  void add(std::string_view batch);
  Sequence take();

private:
  struct Pair {
    Item left;
    std::map<std::int64_t, Item> right;
  };

  std::map<std::int64_t, Pair> pairs_;
};

}  // namespace pando::eval
