#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "index/store/summary.hpp"

/// The content of a document's block: a list of entries in document order, with the names that they
/// use. docs/storage.md gives the bytes.
namespace pando::store {

/// What nodes that differ only in their values have in common.
struct Label {
  NodeKind kind{};
  Annotation annotation{};
  QName name;
};

/// In the stored form, the code `node` plus n is a node with the n-th label.
enum class Step : std::uint8_t {
  /// Ends a document, an element or a long value.
  close,
  /// Stands for the entries of the block's next child.
  link,
  /// A part of a long value.
  piece,
  /// A node whose value follows, up to a `close`, as pieces.
  long_value,
  /// A node with its value; or a document or element, whose entries follow up to a `close`.
  node,
};

class ContentWriter {
public:
  /// Tags are those of a table with these names.
  explicit ContentWriter(const NameDictionary& names) : names_(names) {}

  void open(Tag tag);
  void leaf(Tag tag, std::string_view value);
  void open_long_value(Tag tag);
  void piece(std::string_view bytes);
  void link(const Summary& summary);
  void close();

  /// Raises XPDY0130 if it is too large for a block.
  std::string content() const;
  const Summary& summary() const { return tally_.summary(); }

private:
  void add_step(Step step) { steps_.push_back(static_cast<std::uint64_t>(step)); }
  void add_node(Tag tag);
  void add_string(std::string_view bytes);
  std::uint64_t census_label(const QName& name);

  const NameDictionary& names_;
  std::vector<Label> labels_;
  std::unordered_map<std::uint32_t, std::uint64_t> label_of_tag_;
  std::unordered_map<QName, std::uint64_t> label_in_census_;
  std::vector<std::uint64_t> steps_;
  std::vector<std::uint64_t> numbers_;
  std::string strings_;
  Tally tally_;
};

/// A block's content, read and checked as far as it can be on its own.
struct Content {
  struct Entry {
    Step step;
    /// Into `labels` for a node, and into `links` for a link.
    std::uint32_t index;
    std::string_view value;
  };

  /// The values point into `packed`. Throws Damaged.
  static Content read(std::string_view packed);

  std::vector<Label> labels;
  std::vector<Entry> entries;
  std::vector<Summary> links;
  /// What a link to this block must say.
  Summary summary;
};

}  // namespace pando::store
