#include "index/structure/index_builder.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "xquery/model/column.hpp"
#include "xquery/model/hash_index.hpp"

namespace pando::structure {
namespace {

constexpr std::size_t least_rows_a_path = 16;
constexpr std::size_t rows_a_bucket = 4;

/// The paths of a table, numbered as they are first met.
class Survey {
public:
  struct Path {
    Tag tag;
    std::uint32_t parent = 0;
    std::uint32_t row_count = 0;
    bool has_values = true;
  };

  /// Returns false if there are too many paths.
  bool take(const NodeTable& table) {
    const std::size_t most_paths = index_of(table.end()) / least_rows_a_path;
    paths.push_back({.tag = table.tag(Row{}), .has_values = false});
    std::vector<std::pair<Row, std::uint32_t>> open{{table.end(), 0}};  // ends, with paths
    for (Row row{1}; row < table.end() && paths.size() <= most_paths; ++row) {
      while (open.back().first <= row) {
        open.pop_back();
      }
      const Tag tag = table.tag(row);
      const std::uint32_t parent = open.back().second;
      if (tag.kind() != NodeKind::text && !tag.attached()) {
        paths[parent].has_values = false;
      }
      if (has_path(tag)) {
        const std::uint32_t path = child(parent, tag);
        ++paths[path].row_count;
        path_of_row.push_back(path);
        open.emplace_back(table.end(row), path);
      }
    }
    return paths.size() <= most_paths;
  }

  std::vector<Path> paths;
  /// For each row that has a path, in order.
  Column<std::uint32_t> path_of_row;

private:
  std::uint32_t child(std::uint32_t parent, Tag tag) {
    const std::size_t hash = std::size_t{parent} << 32 | tag.bits;
    std::size_t path = known_.find(hash, [&](std::size_t candidate) {
      return paths[candidate].parent == parent && paths[candidate].tag.bits == tag.bits;
    });
    if (path == HashIndex::absent) {
      path = paths.size();
      known_.add(hash, path);
      paths.push_back({tag, parent});
    }
    return static_cast<std::uint32_t>(path);
  }

  HashIndex known_;
};

/// An index with the memory that it points to.
class BuiltIndex : public TableIndex {
public:
  BuiltIndex(const NodeTable& table, const Survey& survey) {
    const std::vector<PathId> ids = arrange_paths(survey);
    list_rows(table, survey, ids);
    hash_values(table, survey, ids);
  }

private:
  /// Puts the paths in preorder, and returns their new numbers. A parent is met before its
  /// children.
  std::vector<PathId> arrange_paths(const Survey& survey) {
    const std::size_t count = survey.paths.size();
    std::vector<std::uint32_t> sizes(count, 1);
    for (std::size_t path = count; path-- > 1;) {
      sizes[survey.paths[path].parent] += sizes[path];
    }
    std::vector<PathId> ids(count);
    std::vector<std::uint32_t> next_child(count, 1);
    paths_.resize(count);
    for (std::size_t path = 0; path < count; ++path) {
      const Survey::Path& found = survey.paths[path];
      const std::uint32_t id = path == 0 ? 0 : next_child[found.parent];
      next_child[found.parent] += path == 0 ? 0 : sizes[path];
      next_child[path] = id + 1;
      ids[path] = PathId{id};
      paths_[id] = {found.tag, ids[found.parent], PathId{id + sizes[path]},
                    0,         found.row_count,   found.has_values ? 1U : 0U};
    }
    std::uint32_t first_row = 0;
    for (Path& path : paths_) {
      path.first_row = std::exchange(first_row, first_row + path.row_count);
    }
    paths = paths_;
    return ids;
  }

  template <class Visit>
  static void for_each_row(const NodeTable& table, const Survey& survey, Visit visit) {
    const std::uint32_t* path = survey.path_of_row.data();
    for (Row row{1}; row < table.end(); ++row) {
      if (has_path(table.tag(row))) {
        visit(row, *path++);
      }
    }
  }

  void list_rows(const NodeTable& table, const Survey& survey, std::span<const PathId> ids) {
    std::vector<std::uint32_t> places;
    for (const PathId id : ids) {
      places.push_back((*this)[id].first_row);
    }
    rows_.extend(survey.path_of_row.size());
    for_each_row(table, survey, [&](Row row, std::uint32_t path) { rows_[places[path]++] = row; });
    rows = rows_.values();
  }

  /// A counting sort by bucket, which keeps the rows of each in order.
  void hash_values(const NodeTable& table, const Survey& survey, std::span<const PathId> ids) {
    std::size_t count = 0;
    for (const Path& path : paths_) {
      count += path.has_values != 0 ? path.row_count : 0;
    }
    const std::size_t bucket_count = count / rows_a_bucket + 1;
    std::fill_n(bucket_starts_.extend(bucket_count + 1), bucket_count + 1, 0);
    Column<Hashed> hashed;
    for_each_row(table, survey, [&](Row row, std::uint32_t path) {
      if (survey.paths[path].has_values) {
        hashed.push_back({row, bucket_of(ids[path], table.value(row), bucket_count)});
      }
    });
    for (const Hashed& entry : hashed.values()) {
      ++bucket_starts_[entry.bucket];
    }
    const std::span<std::uint32_t> starts = bucket_starts_.values();
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    bucket_rows_.extend(count);
    for (std::size_t i = count; i-- > 0;) {
      bucket_rows_[--starts[hashed[i].bucket]] = hashed[i].row;
    }
    bucket_starts = starts;
    bucket_rows = bucket_rows_.values();
  }

  struct Hashed {
    Row row;
    std::uint32_t bucket;
  };

  std::vector<Path> paths_;
  Column<Row> rows_;
  Column<std::uint32_t> bucket_starts_;
  Column<Row> bucket_rows_;
};

}  // namespace

std::shared_ptr<const TableIndex> build_index(const NodeTable& table, std::size_t least_rows) {
  Survey survey;
  if (index_of(table.end()) < least_rows || !survey.take(table)) {
    return nullptr;
  }
  return std::make_shared<BuiltIndex>(table, survey);
}

}  // namespace pando::structure
