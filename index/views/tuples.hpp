#pragma once

#include <memory>
#include <unordered_set>

#include "xquery/model/charged_vector.hpp"
#include "xquery/model/joined_pattern.hpp"

namespace pando::views {

/// What each cell of some tuples has; nothing for one that is empty.
using Shape = std::vector<std::optional<Aspect>>;

/// Gives each document's name the one address that cells point to.
class DocumentNames {
public:
  const std::string* intern(std::string_view name) { return &*names_.emplace(name).first; }

private:
  std::unordered_set<std::string> names_;
};

/// Tuples of one width, with what their cells point into.
struct Tuples {
  explicit Tuples(std::size_t of_width) : width(of_width) {}

  std::size_t size() const { return cells.size() / width; }
  Tuple operator[](std::size_t index) const { return {&cells[index * width], width}; }
  /// The copy, which is valid until the next is added.
  std::span<Cell> add(Tuple tuple) {
    cells.insert(cells.end(), tuple.begin(), tuple.end());
    return std::span(cells).last(width);
  }
  void drop_last() { cells.resize(cells.size() - width); }
  /// Keeps alive what the cells of others point into.
  void share(const Tuples& others) {
    for (const std::shared_ptr<const void>& owner : others.owners) {
      if (owners.empty() || owners.back() != owner) {
        owners.push_back(owner);
      }
    }
  }
  void append(const Tuples& others) {
    cells.insert(cells.end(), others.cells.begin(), others.cells.end());
    share(others);
  }

  std::size_t width;
  ChargedVector<Cell> cells;
  std::vector<std::shared_ptr<const void>> owners;
};

/// Returns false to ask for no more.
using TuplesSink = Callback<bool(const Tuples&)>;

/// Whether two tuples have the same nodes in some columns.
inline bool agree(Tuple left, Tuple right, std::span<const std::uint32_t> columns) {
  for (const std::uint32_t column : columns) {
    if (!left[column].is(right[column])) {
      return false;
    }
  }
  return true;
}

/// By the document order of some columns.
inline bool precedes(Tuple left, Tuple right, std::span<const std::uint32_t> columns) {
  for (const std::uint32_t column : columns) {
    const Cell& first = left[column];
    const Cell& second = right[column];
    if (!first.is(second)) {
      return first.document == second.document ? first.id.row < second.id.row
                                               : *first.document < *second.document;
    }
  }
  return false;
}

}  // namespace pando::views
