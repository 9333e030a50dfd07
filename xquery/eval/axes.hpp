#pragma once

#include <bit>

#include "xquery/eval/tag_filter.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::eval {

/// Walks the axes of one table, and visits the rows that pass a node test. A visitor returns false
/// to stop the walk, which then returns false too.
class AxisWalk {
public:
  AxisWalk(const NodeTable& table, const NodeTest& test, TagFilter filter)
      : table_(table), test_(test), filter_(filter) {}

  TagFilter filter() const { return filter_; }

  /// Forward axes in document order, and reverse axes nearest first.
  template <class Visit>
  bool walk(ast::Axis axis, Row row, Visit&& visit) const {
    using enum ast::Axis;
    switch (axis) {
      case child: return children(row, row + 1, visit);
      case attribute: return attributes(row, visit);
      case descendant: return scan(row + 1, table_.end(row), visit);
      case descendant_or_self: return one(row, visit) && scan(row + 1, table_.end(row), visit);
      case self: return one(row, visit);
      case parent: return row == Row{} || one(table_.parent(row), visit);
      case ancestor: return ancestors(row, visit);
      case ancestor_or_self: return one(row, visit) && ancestors(row, visit);
      case following_sibling:
        return table_.tag(row).attached() || children(table_.parent(row), table_.end(row), visit);
      case preceding_sibling: return preceding_siblings(row, visit);
      case following: return scan(table_.end(row), table_.end(), visit);
      default: return preceding_rows(row, visit);
    }
  }

  /// The children of `parent` from `next` on. With `shallow`, no deeper node passes the test.
  template <class Visit>
  bool children(Row parent, Row next, Visit&& visit, bool shallow = false) const {
    const Row end = table_.end(parent);
    if (end - next > widest_child_scan || test_.name.any()) {
      return children_before(end, next, visit);
    }
    for (; next < end; next = next + std::min(end - next, TagFilter::group_size)) {
      for (auto bits = filter_.passing(table_.columns().tags, next, end); bits != 0;
           bits &= bits - 1) {
        const Row row = next + static_cast<std::uint32_t>(std::countr_zero(bits));
        if ((shallow || table_.parent(row) == parent) && confirms(row) && !visit(row)) {
          return false;
        }
      }
    }
    return true;
  }

  /// The siblings from `next` on that start before `limit`. It leaves `next` at the one after them.
  template <class Visit>
  bool children_before(Row limit, Row& next, Visit&& visit) const {
    for (; next < limit; next = table_.end(next)) {
      if (accepts(next) && !visit(next)) {
        return false;
      }
    }
    return true;
  }

  template <class Visit>
  bool attributes(Row owner, Visit&& visit) const {
    const Row end = table_.end(owner);
    for (Row row = owner + 1; row < end && table_.tag(row).attached(); ++row) {
      if (accepts(row) && !visit(row)) {
        return false;
      }
    }
    return true;
  }

  /// Every row in a range, by vector instructions.
  template <class Visit>
  bool scan(Row begin, Row end, Visit&& visit) const {
    return scan_blocks(begin, end, [&](TagHits hits) {
      for (; hits.bits != 0; hits.bits &= hits.bits - 1) {
        const Row row{static_cast<std::uint32_t>(hits.base + std::countr_zero(hits.bits))};
        if (confirms(row) && !visit(row)) {
          return false;
        }
      }
      return true;
    });
  }

  std::size_t count(Row begin, Row end) const {
    std::size_t rows = 0;
    if (filter_.exact) {
      scan_blocks(begin, end, [&rows](TagHits hits) {
        rows += static_cast<std::size_t>(std::popcount(hits.bits));
        return true;
      });
    } else {
      scan(begin, end, [&rows](Row /*row*/) { return ++rows != 0; });
    }
    return rows;
  }

private:
  /// In a subtree up to this size, scanning all rows beats hopping from child to child.
  static constexpr std::uint32_t widest_child_scan = 512;

  /// Whether a row that has passed the filter passes the test.
  bool confirms(Row row) const { return filter_.exact || test_.matches({&table_, row}); }
  bool accepts(Row row) const { return filter_.passes(table_.tag(row)) && confirms(row); }

  template <class Visit>
  bool scan_blocks(Row begin, Row end, Visit&& visit) const {
    const Tag* tags = table_.columns().tags.data();
    for (std::size_t from = index_of(begin); from < index_of(end) && !filter_.passes_nothing();) {
      const TagHits hits = scan_tags(tags, from, index_of(end), filter_);
      if (hits.bits == 0) {
        break;
      }
      if (!visit(hits)) {
        return false;
      }
      from = hits.base + 64;
    }
    return true;
  }

  /// A row that may be of any kind.
  template <class Visit>
  bool one(Row row, Visit&& visit) const {
    const bool passes = table_.tag(row).attached() ? test_.matches({&table_, row}) : accepts(row);
    return !passes || visit(row);
  }

  template <class Visit>
  bool ancestors(Row row, Visit&& visit) const {
    while (row != Row{}) {
      row = table_.parent(row);
      if (accepts(row) && !visit(row)) {
        return false;
      }
    }
    return true;
  }

  template <class Visit>
  bool preceding_siblings(Row row, Visit&& visit) const {
    const Row parent = table_.parent(row);
    while (row > parent + 1 && !table_.tag(row).attached()) {
      // The row before is the last in the subtree of the sibling before.
      for (row = row - 1; table_.parent(row) != parent;) {
        row = table_.parent(row);
      }
      if (accepts(row) && !visit(row)) {
        return false;
      }
    }
    return true;
  }

  template <class Visit>
  bool preceding_rows(Row origin, Visit&& visit) const {
    for (Row row = origin; row != Row{};) {
      row = row - 1;
      if (accepts(row) && table_.end(row) <= origin && !visit(row)) {
        return false;
      }
    }
    return true;
  }

  const NodeTable& table_;
  const NodeTest& test_;
  TagFilter filter_;
};

}  // namespace pando::eval
