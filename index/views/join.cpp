#include "index/views/join.hpp"

#include <algorithm>
#include <numeric>

#include "xquery/model/fingerprint.hpp"

namespace pando::views {
namespace {

using enum Condition::Kind;

constexpr std::size_t tuples_at_once = 1024;

/// An order that keeps each document's nodes together.
std::pair<std::uintptr_t, Row> position_of(const Cell& cell) {
  return {reinterpret_cast<std::uintptr_t>(cell.document), cell.id.row};
}

}  // namespace

Join::Join(Tuples right, const Shape& left_shape, const Shape& right_shape,
           std::vector<Condition> conditions)
    : right_(std::make_shared<Tuples>(std::move(right))), conditions_(std::move(conditions)) {
  for (Slot slot = 0; slot < right_shape.size(); ++slot) {
    if (right_shape[slot] > left_shape[slot]) {
      taken_.push_back(slot);
    }
  }
  std::ranges::sort(conditions_, {}, &Condition::kind);
  if (!conditions_.empty() && conditions_.front().kind >= same_document &&
      conditions_.back().kind >= ancestor) {
    structural_ = conditions_.back();
  }
  structural_ ? build_nests() : build_chains();
}

std::uint64_t Join::hash_of(Tuple tuple, bool is_left) const {
  std::uint64_t hash = 0;
  for (const Condition& condition : conditions_) {
    const Cell& cell = tuple[is_left ? condition.left : condition.right];
    if (condition.kind == same_value) {
      hash = fingerprint(cell.value, hash);
    } else if (condition.kind < same_document) {
      const bool is_child = condition.kind == (is_left ? child : parent);
      hash = mix(hash + position_of(cell).first, index_of(is_child ? cell.id.parent : cell.id.row));
    } else {
      hash = mix(hash, position_of(cell).first);
    }
  }
  return hash;
}

void Join::build_chains() {
  starts_.assign(std::bit_ceil(2 * right_->size()), none);
  links_.resize(right_->size());
  for (auto tuple = static_cast<std::uint32_t>(right_->size()); tuple-- > 0;) {
    std::uint32_t& start = starts_[hash_of((*right_)[tuple], false) & (starts_.size() - 1)];
    links_[tuple] = std::exchange(start, tuple);
  }
}

const Cell& Join::nested_cell(std::uint32_t tuple) const {
  return (*right_)[tuple][structural_.value().right];
}

void Join::build_nests() {
  starts_.resize(right_->size());
  std::iota(starts_.begin(), starts_.end(), 0);
  std::ranges::stable_sort(starts_, {},
                           [this](std::uint32_t tuple) { return position_of(nested_cell(tuple)); });
  for (std::uint32_t place = 0; place < starts_.size(); ++place) {
    const Cell& cell = nested_cell(starts_[place]);
    std::uint32_t outer = place - 1;
    while (outer != none && (nested_cell(starts_[outer]).document != cell.document ||
                             nested_cell(starts_[outer]).id.end <= cell.id.row)) {
      outer = links_[outer];
    }
    links_.push_back(outer);
  }
}

bool Join::for_each_candidate(Tuple left, Callback<bool(std::uint32_t)> visit) const {
  bool more = true;
  if (!structural_) {
    std::uint32_t tuple = starts_[hash_of(left, true) & (starts_.size() - 1)];
    for (; more && tuple != none; tuple = links_[tuple]) {
      more = visit(tuple);
    }
    return more;
  }
  const Cell& cell = left[structural_->left];
  const auto after = std::partition_point(starts_.begin(), starts_.end(), [&](std::uint32_t tuple) {
    return position_of(nested_cell(tuple)) <= position_of(cell);
  });
  auto place = static_cast<std::uint32_t>(after - starts_.begin());
  if (structural_->kind == ancestor) {
    for (; more && place < starts_.size() && structural_->holds(left, (*right_)[starts_[place]]);
         ++place) {
      more = visit(starts_[place]);
    }
  } else {
    for (--place; more && place != none; place = links_[place]) {
      more = visit(starts_[place]);
    }
  }
  return more;
}

bool Join::probe(const Tuples& left, TuplesSink sink) const {
  Tuples joined(left.width);
  joined.share(left);
  joined.owners.push_back(right_);
  const auto flush = [&] {
    const bool more = joined.cells.empty() || sink(joined);
    joined.cells.clear();
    return more;
  };
  for (std::size_t i = 0; i < left.size(); ++i) {
    const auto pair_up = [&](std::uint32_t candidate) {
      const Tuple right = (*right_)[candidate];
      const auto holds = [&](const Condition& it) { return it.holds(left[i], right); };
      if (std::ranges::all_of(conditions_, holds)) {
        const std::span<Cell> both = joined.add(left[i]);
        for (const Slot slot : taken_) {
          both[slot] = right[slot];
        }
      }
      return joined.size() < tuples_at_once || flush();
    };
    if (!for_each_candidate(left[i], pair_up)) {
      return false;
    }
  }
  return flush();
}

}  // namespace pando::views
