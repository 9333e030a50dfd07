#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "xquery/model/name_dictionary.hpp"

namespace pando {

class Provenance;
struct TableIndex;

enum class NodeKind : std::uint8_t {
  document,
  element,
  text,
  comment,
  processing_instruction,
  attribute,
  namespace_,
};

/// A node's place in its table, which is its rank in document order.
enum class Row : std::uint32_t {};

constexpr std::uint32_t index_of(Row row) {
  return static_cast<std::uint32_t>(row);
}
constexpr Row operator+(Row row, std::uint32_t count) {
  return Row{index_of(row) + count};
}
constexpr Row operator-(Row row, std::uint32_t count) {
  return Row{index_of(row) - count};
}
constexpr std::uint32_t operator-(Row end, Row begin) {
  return index_of(end) - index_of(begin);
}
constexpr Row& operator++(Row& row) {
  return row = row + 1;
}

/// What a DTD or a constructor says of a node beyond its name.
enum class Annotation : std::uint8_t {
  none,
  id,        // an attribute declared ID
  idrefs,    // an attribute declared IDREF or IDREFS
  any_type,  // an element built under `construction preserve`: xs:anyType, not xs:untyped
};

/// Kind, annotation and name in one word, so that a node test is one masked comparison.
struct Tag {
  static constexpr int kind_shift = 29;
  static constexpr int annotation_shift = 27;
  static constexpr std::uint32_t kind_mask = 7U << kind_shift;
  static constexpr std::uint32_t name_mask = (1U << annotation_shift) - 1;

  static constexpr Tag of(NodeKind kind, NameId name = {}, Annotation annotation = {}) {
    return {static_cast<std::uint32_t>(kind) << kind_shift |
            static_cast<std::uint32_t>(annotation) << annotation_shift |
            static_cast<std::uint32_t>(name)};
  }
  constexpr NodeKind kind() const { return static_cast<NodeKind>(bits >> kind_shift); }
  constexpr NameId name() const { return NameId{bits & name_mask}; }
  constexpr Annotation annotation() const {
    return static_cast<Annotation>(bits >> annotation_shift & 3);
  }
  /// Documents, elements and text nodes: those whose string value lies in the text heap.
  constexpr bool in_text_heap() const { return kind() <= NodeKind::text; }
  /// Attributes and namespace declarations: they have a parent but are not its children.
  constexpr bool attached() const { return kind() >= NodeKind::attribute; }

  std::uint32_t bits;
};

/// One tree, as columns in document order. An element's row is followed by its namespace
/// declarations, its attributes, then its descendants. Row 0 is the root.
///
/// Text nodes lie end to end in a heap of their own, so the string value of any element is one
/// slice of it. The values of the other kinds lie in a second heap.
class NodeTable final : public Object {
public:
  struct Columns {
    std::span<const Tag> tags;
    /// For a row in the text heap, the rows in its subtree; else where its value starts in
    /// `values`.
    const std::uint32_t* extents = nullptr;
    /// How many rows back the parent is; 0 for the root. It may be null, and is then worked out
    /// from the extents when it is first needed.
    const std::uint32_t* parents = nullptr;
    /// How much of `text` precedes the row. One more entry than there are rows.
    const std::uint32_t* offsets = nullptr;
    std::string_view text;
    /// Each value is its length (one byte, or 255 and four more) and then its bytes.
    std::string_view values;
  };

  /// Where a tree came from.
  struct Origin {
    /// A stored document's name or a file's URI; empty for a tree that a query made. Items do not
    /// own a named table: the evaluation that opened it keeps it alive.
    std::string name;
    std::string base_uri;
    /// What places it among named trees instead of `name`: for a file, the name that it would be
    /// stored under.
    std::string sort_key;
    /// For a document with its external edges followed, if the query may ask where its nodes lie.
    std::shared_ptr<const Provenance> provenance;
  };

  /// `memory` owns what the columns point to: a buffer, or a mapped file.
  NodeTable(Columns columns, NameDictionary names, bool has_namespaces, Origin origin,
            std::shared_ptr<const void> memory, std::shared_ptr<const TableIndex> index = {});

  const Columns& columns() const { return columns_; }
  const NameDictionary& names() const { return names_; }
  const Origin& origin() const { return origin_; }
  /// Only a stored document has one, and only if it is too large to scan at once.
  const TableIndex* index() const { return index_.get(); }
  bool named() const { return !origin_.name.empty(); }
  /// Whether any row declares a namespace.
  bool has_namespaces() const { return has_namespaces_; }
  /// Distinct for each table of this process, and rising in order of creation.
  std::uint64_t serial() const { return serial_; }

  Row end() const { return Row{static_cast<std::uint32_t>(columns_.tags.size())}; }
  Tag tag(Row row) const { return columns_.tags[index_of(row)]; }
  NodeKind kind(Row row) const { return tag(row).kind(); }
  /// A namespace row is named by its prefix, and an instruction by its target.
  const QName& name(Row row) const { return names_[tag(row).name()]; }
  /// The first row after the subtree; with `row` it makes the region encoding.
  Row end(Row row) const {
    return row + (tag(row).in_text_heap() ? columns_.extents[index_of(row)] : 1);
  }
  /// The root is its own parent.
  Row parent(Row row) const { return row - parents()[index_of(row)]; }
  const std::uint32_t* parents() const {
    const std::uint32_t* const known = parents_.load(std::memory_order_acquire);
    return known != nullptr ? known : derive_parents();
  }
  /// The first row after the attributes; `end(row)` if there is no child.
  Row first_child(Row row) const {
    const Row stop = end(row);
    Row child = row + 1;
    while (child < stop && tag(child).attached()) {
      ++child;
    }
    return child;
  }
  /// The string value, for any kind, without a copy.
  std::string_view value(Row row) const {
    const std::uint32_t at = index_of(row);
    if (!tag(row).in_text_heap()) {
      return side_value(columns_.extents[at]);
    }
    const std::uint32_t begin = columns_.offsets[at];
    return {columns_.text.data() + begin, columns_.offsets[at + columns_.extents[at]] - begin};
  }

  /// The order of trees: named ones by name, then the others as they were made.
  bool precedes(const NodeTable& other) const;

private:
  const std::uint32_t* derive_parents() const;

  std::string_view side_value(std::uint32_t offset) const {
    const char* at = columns_.values.data() + offset;
    std::uint32_t length = static_cast<unsigned char>(*at++);
    if (length == 255) [[unlikely]] {
      __builtin_memcpy(&length, at, sizeof length);
      at += sizeof length;
    }
    return {at, length};
  }

  Columns columns_;
  mutable std::atomic<const std::uint32_t*> parents_;
  mutable std::unique_ptr<std::uint32_t[]> derived_parents_;
  Origin origin_;
  std::uint64_t serial_;
  bool has_namespaces_;
  NameDictionary names_;
  std::shared_ptr<const void> memory_;
  std::shared_ptr<const TableIndex> index_;
};

using TableRef = Ref<const NodeTable>;

}  // namespace pando
