#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "index/store/hash.hpp"
#include "xquery/model/node_table.hpp"

namespace pando::store {

/// A node table as bytes that can be used where they lie: a header, then the columns as they are in
/// memory, then its indexes, then the names. An image starts and ends at a multiple of `alignment`.
class TableImage {
public:
  static constexpr std::size_t alignment = 8;
  static constexpr std::size_t part_count = 13;
  using Parts = std::array<std::string_view, part_count>;

  /// The image refers to the table's columns, and builds its indexes.
  TableImage(const NodeTable& table, const Hash& root);

  std::size_t size() const { return header_.size; }
  /// The bytes, to be written end to end.
  Parts parts() const;

  enum class Trust : std::uint8_t { checksum, header };
  /// Null unless `bytes` are an image of the content `root`. With `Trust::header` the columns are
  /// not read, so it takes the same time at any size.
  static TableRef open(std::string_view bytes, std::shared_ptr<const void> memory, const Hash& root,
                       const std::string& name, Trust trust);

private:
  struct Header {
    /// Of all that follows it.
    std::uint64_t checksum;
    std::uint64_t layout;
    Hash root;
    std::uint64_t size;
    std::uint32_t rows;
    std::uint32_t has_namespaces;
    std::uint64_t text_bytes;
    std::uint64_t value_bytes;
    std::uint64_t name_bytes;
    /// The lengths of the index's lists; all 0 if it has none.
    std::uint32_t paths, path_rows, bucket_starts, bucket_rows;

    std::array<std::size_t, part_count> part_sizes() const;
  };

  const NodeTable::Columns& columns_;
  std::shared_ptr<const TableIndex> index_;
  std::string names_;
  Header header_{};
};

}  // namespace pando::store
