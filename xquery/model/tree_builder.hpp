#pragma once

#include <vector>

#include "xquery/model/column.hpp"
#include "xquery/model/receiver.hpp"

namespace pando {

/// Builds a node table from events. It joins adjacent text, drops empty text inside a tree, and
/// raises XPDY0130 past the limits of a document.
class TreeBuilder final : public Receiver {
public:
  void start_document() override;
  void end_document() override { close(); }
  void start_element(const QName& name, Annotation annotation) override {
    start_element(intern(name), annotation);
  }
  void end_element(const QName& /*name*/) override { close(); }
  void declare_namespace(std::string_view prefix, std::string_view uri) override;
  void attribute(const QName& name, std::string_view value, Annotation annotation) override {
    attribute(intern(name), value, annotation);
  }
  void text(std::string_view text) override;
  void comment(std::string_view text) override;
  void processing_instruction(const QName& target, std::string_view data) override;
  void copy_siblings(Node sibling, Row end) override;

  // The same events, for a sender that keeps the ids of its names.
  NameId intern(const QName& name) { return names_.intern(name); }
  void start_element(NameId name, Annotation annotation = {});
  void attribute(NameId name, std::string_view value, Annotation annotation = {});
  /// Ends the open element or document.
  void close();

  /// That of the next node, unless it is text after text.
  Row next_row() const { return Row{static_cast<std::uint32_t>(storage_.tags.size())}; }

  /// The finished tree. The builder is then ready for another.
  TableRef finish(NodeTable::Origin origin = {});
  /// Drops an unfinished tree.
  void discard();

private:
  struct Storage {
    Column<Tag> tags;
    Column<std::uint32_t> extents, parents, offsets;
    Column<char> text, values;
    void clear();
  };

  void add_row(Tag tag, std::uint32_t extent);
  void add_value_row(Tag tag, std::string_view value);
  void open(Tag tag);
  std::uint32_t add_value(std::string_view value);
  void add_text(std::string_view text);

  Storage storage_;
  NameDictionary names_;
  std::vector<Row> open_;
  bool in_text_ = false;  // the last row is a text node that may go on
  bool has_namespaces_ = false;
};

}  // namespace pando
