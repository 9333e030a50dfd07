#include "index/store/table_image.hpp"

#include <numeric>

#include "index/structure/index_builder.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::store {
namespace {

/// "PANDOT" and a number, which must change with the layout of a node table. Images of another
/// layout are rebuilt.
constexpr std::uint64_t current_layout = 0x0003'544F'444E'4150;

/// A smaller table is kept without its parents, which take microseconds to work out.
constexpr std::uint32_t least_rows_with_parents = 1 << 16;

enum Part : std::size_t {
  header,
  tags,
  extents,
  parents,
  offsets,
  paths,
  path_rows,
  bucket_starts,
  bucket_rows,
  text,
  values,
  names,
  padding
};

std::uint64_t checksum_of(TableImage::Parts parts) {
  parts[header].remove_prefix(sizeof(std::uint64_t));
  std::uint64_t checksum = 0;
  for (const std::string_view part : parts) {
    checksum = fingerprint(part, checksum);
  }
  return checksum;
}

std::string join_names(const NameDictionary& dictionary) {
  std::string joined;
  for (const QName& name : dictionary.entries()) {
    for (const std::string_view field : {name.uri(), name.local(), name.prefix()}) {
      joined.append(field).push_back('\0');
    }
  }
  return joined;
}

NameDictionary split_names(std::string_view joined) {
  const auto take_field = [&joined] {
    const std::string_view field = joined.substr(0, joined.find('\0'));
    joined.remove_prefix(std::min(joined.size(), field.size() + 1));
    return field;
  };
  NameDictionary dictionary;
  while (!joined.empty()) {
    const std::string_view uri = take_field();
    const std::string_view local = take_field();
    dictionary.intern(QName(uri, local, take_field()));
  }
  return dictionary;
}

template <class T>
const T* column_at(std::string_view part) {
  return reinterpret_cast<const T*>(part.data());
}

template <class T>
std::span<const T> list_at(std::string_view part) {
  return {column_at<T>(part), part.size() / sizeof(T)};
}

std::shared_ptr<const TableIndex> index_in(const TableImage::Parts& parts) {
  if (parts[paths].empty()) {
    return nullptr;
  }
  return std::make_shared<TableIndex>(
      TableIndex{list_at<TableIndex::Path>(parts[paths]), list_at<Row>(parts[path_rows]),
                 list_at<std::uint32_t>(parts[bucket_starts]), list_at<Row>(parts[bucket_rows])});
}

}  // namespace

std::array<std::size_t, TableImage::part_count> TableImage::Header::part_sizes() const {
  const std::size_t column = std::size_t{rows} * sizeof(std::uint32_t);
  std::array<std::size_t, part_count> sizes{sizeof(Header),
                                            column,
                                            column,
                                            rows < least_rows_with_parents ? 0 : column,
                                            column + sizeof(std::uint32_t),
                                            paths * sizeof(TableIndex::Path),
                                            path_rows * sizeof(Row),
                                            bucket_starts * sizeof(std::uint32_t),
                                            bucket_rows * sizeof(Row),
                                            text_bytes,
                                            value_bytes,
                                            name_bytes};
  sizes[padding] = -std::reduce(sizes.begin(), sizes.end()) % alignment;
  return sizes;
}

TableImage::TableImage(const NodeTable& table, const Hash& root)
    : columns_(table.columns()),
      index_(structure::build_index(table)),
      names_(join_names(table.names())) {
  static_assert(std::has_unique_object_representations_v<Header>);
  header_.layout = current_layout;
  header_.root = root;
  header_.rows = index_of(table.end());
  header_.has_namespaces = table.has_namespaces() ? 1 : 0;
  header_.text_bytes = columns_.text.size();
  header_.value_bytes = columns_.values.size();
  header_.name_bytes = names_.size();
  if (index_) {
    header_.paths = static_cast<std::uint32_t>(index_->paths.size());
    header_.path_rows = static_cast<std::uint32_t>(index_->rows.size());
    header_.bucket_starts = static_cast<std::uint32_t>(index_->bucket_starts.size());
    header_.bucket_rows = static_cast<std::uint32_t>(index_->bucket_rows.size());
  }
  const auto sizes = header_.part_sizes();
  header_.size = std::reduce(sizes.begin(), sizes.end());
  header_.checksum = checksum_of(parts());
}

TableImage::Parts TableImage::parts() const {
  static constexpr std::array<char, alignment> zeros{};
  const TableIndex index = index_ ? *index_ : TableIndex();
  const std::array<const void*, part_count> starts{&header_,
                                                   columns_.tags.data(),
                                                   columns_.extents,
                                                   columns_.parents,
                                                   columns_.offsets,
                                                   index.paths.data(),
                                                   index.rows.data(),
                                                   index.bucket_starts.data(),
                                                   index.bucket_rows.data(),
                                                   columns_.text.data(),
                                                   columns_.values.data(),
                                                   names_.data(),
                                                   zeros.data()};
  const auto sizes = header_.part_sizes();
  Parts parts;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    parts[part] = {static_cast<const char*>(starts[part]), sizes[part]};
  }
  return parts;
}

TableRef TableImage::open(std::string_view bytes, std::shared_ptr<const void> memory,
                          const Hash& root, const std::string& name, Trust trust) {
  Header stated{};
  if (bytes.size() < sizeof stated) {
    return nullptr;
  }
  std::memcpy(&stated, bytes.data(), sizeof stated);
  if (stated.layout != current_layout || stated.root != root || stated.size != bytes.size()) {
    return nullptr;
  }
  const auto sizes = stated.part_sizes();
  Parts parts;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (sizes[part] > bytes.size()) {
      return nullptr;
    }
    parts[part] = bytes.substr(0, sizes[part]);
    bytes.remove_prefix(sizes[part]);
  }
  if (trust == Trust::checksum && checksum_of(parts) != stated.checksum) {
    return nullptr;
  }
  const NodeTable::Columns columns{
      {column_at<Tag>(parts[tags]), stated.rows},
      column_at<std::uint32_t>(parts[extents]),
      parts[parents].empty() ? nullptr : column_at<std::uint32_t>(parts[parents]),
      column_at<std::uint32_t>(parts[offsets]),
      parts[text],
      parts[values]};
  return make_ref<NodeTable>(columns, split_names(parts[names]), stated.has_namespaces != 0,
                             NodeTable::Origin{name, name}, std::move(memory), index_in(parts));
}

}  // namespace pando::store
