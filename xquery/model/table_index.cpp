#include "xquery/model/table_index.hpp"

#include <algorithm>
#include <vector>

#include "xquery/model/fingerprint.hpp"

namespace pando {
namespace {

std::span<const Row> within(std::span<const Row> rows, Row begin, Row end) {
  const auto first = std::ranges::lower_bound(rows, begin);
  return {first, std::lower_bound(first, rows.end(), end)};
}

}  // namespace

std::optional<PathId> TableIndex::path_of(const NodeTable& table, Row row) const {
  std::vector<Tag> upwards;
  for (; row != Row{}; row = table.parent(row)) {
    upwards.push_back(table.tag(row));
  }
  PathId path{};
  for (; !upwards.empty(); upwards.pop_back()) {
    const PathId end = (*this)[path].end;
    for (path = next(path); path != end && (*this)[path].tag.bits != upwards.back().bits;) {
      path = (*this)[path].end;
    }
    if (path == end) {
      return std::nullopt;
    }
  }
  return path;
}

bool TableIndex::lies_on(const NodeTable& table, Row row, PathId path) const {
  for (; path != PathId{}; path = (*this)[path].parent) {
    if (table.tag(row).bits != (*this)[path].tag.bits) {
      return false;
    }
    row = table.parent(row);
  }
  return row == Row{};
}

std::span<const Row> TableIndex::rows_of(PathId path, Row begin, Row end) const {
  return within(rows.subspan((*this)[path].first_row, (*this)[path].row_count), begin, end);
}

std::span<const Row> TableIndex::candidates(PathId path, std::string_view value, Row begin,
                                            Row end) const {
  const std::uint32_t bucket = bucket_of(path, value, bucket_starts.size() - 1);
  const std::uint32_t first = bucket_starts[bucket];
  return within(bucket_rows.subspan(first, bucket_starts[bucket + 1] - first), begin, end);
}

std::uint32_t TableIndex::bucket_of(PathId path, std::string_view value, std::size_t bucket_count) {
  constexpr std::size_t hashed_bytes = 128;
  const std::uint64_t seed = static_cast<std::uint64_t>(path) << 32 ^ value.size();
  const std::uint64_t hash = mix(fingerprint(value.substr(0, hashed_bytes), seed), 0);
  return static_cast<std::uint32_t>((hash >> 32) * bucket_count >> 32);
}

}  // namespace pando
