#pragma once

#include "index/views/plan.hpp"

namespace pando::views {

/// Holds its right input, and joins tuples of its left to it. It hashes equal ids and values, and
/// parents with their children; it finds ancestors and descendants by their order.
class Join {
public:
  Join(Tuples right, const Shape& left_shape, const Shape& right_shape,
       std::vector<Condition> conditions);

  /// The results are in the order of `left`.
  bool probe(const Tuples& left, TuplesSink sink) const;

private:
  static constexpr std::uint32_t none = UINT32_MAX;

  std::uint64_t hash_of(Tuple tuple, bool is_left) const;
  void build_chains();
  void build_nests();
  /// Visits the right tuples that may match, until told to stop.
  bool for_each_candidate(Tuple left, Callback<bool(std::uint32_t)> visit) const;
  const Cell& nested_cell(std::uint32_t tuple) const;

  std::shared_ptr<const Tuples> right_;
  std::vector<Condition> conditions_;
  /// The slots of which the right has more.
  std::vector<Slot> taken_;
  /// If none of the conditions is an equality of nodes or values.
  std::optional<Condition> structural_;
  /// The first tuple of each bucket; or the tuples in the order of their nodes.
  ChargedVector<std::uint32_t> starts_;
  /// The next tuple of the same bucket; or the last place before whose node encloses this one's.
  ChargedVector<std::uint32_t> links_;
};

}  // namespace pando::views
