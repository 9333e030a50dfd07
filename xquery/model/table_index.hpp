#pragma once

#include <optional>
#include <span>

#include "xquery/model/node_table.hpp"

namespace pando {

/// A place in a path summary. Like rows, they are numbered in preorder, and 0 is the root.
enum class PathId : std::uint32_t {};

/// The indexes of one table, which lie beside its columns.
///
/// The path summary is the tree of the distinct paths to elements and attributes. Each path has the
/// list of its rows, so the lists of the paths that end in a name are together that name's list.
/// The value index finds the rows of a path by the hash of their string value.
struct TableIndex {
  struct Path {
    Tag tag;
    PathId parent;
    /// The first path after those below this one.
    PathId end;
    /// Its list in `rows`.
    std::uint32_t first_row;
    std::uint32_t row_count;
    /// Whether it is in the value index: it leads to attributes, or to elements that hold no more
    /// than one text node.
    std::uint32_t has_values;
  };

  const Path& operator[](PathId id) const { return paths[static_cast<std::size_t>(id)]; }

  /// How many paths start with this one.
  std::uint32_t paths_from(PathId id) const {
    return static_cast<std::uint32_t>((*this)[id].end) - static_cast<std::uint32_t>(id);
  }

  /// The path of a document, element or attribute row.
  std::optional<PathId> path_of(const NodeTable& table, Row row) const;
  bool lies_on(const NodeTable& table, Row row, PathId path) const;

  /// The rows of a path that lie in a range.
  std::span<const Row> rows_of(PathId path, Row begin, Row end) const;
  /// Rows in a range, in order, among which are all those of a path that have this value.
  std::span<const Row> candidates(PathId path, std::string_view value, Row begin, Row end) const;
  /// Whether one of those is not there by chance.
  bool confirms(const NodeTable& table, Row candidate, PathId path, std::string_view value) const {
    return table.value(candidate) == value && lies_on(table, candidate, path);
  }

  /// Part of the layout of a cached table.
  static std::uint32_t bucket_of(PathId path, std::string_view value, std::size_t bucket_count);

  std::span<const Path> paths;
  std::span<const Row> rows;
  /// Where each bucket starts in `bucket_rows`, and then where the last one ends.
  std::span<const std::uint32_t> bucket_starts;
  std::span<const Row> bucket_rows;
};

/// Whether nodes with this tag are in the path summary.
constexpr bool has_path(Tag tag) {
  return tag.kind() == NodeKind::element || tag.kind() == NodeKind::attribute;
}

constexpr PathId next(PathId path) {
  return PathId{static_cast<std::uint32_t>(path) + 1};
}

}  // namespace pando
