#pragma once

#include "index/store/document.hpp"
#include "index/value/list_builder.hpp"
#include "xquery/model/receiver.hpp"

namespace pando::store {

/// Builds a tree of parts from events. What is copied from the table of a stored tree is shared
/// with that tree, and not read.
class PartBuilder final : public Receiver {
public:
  /// A stored tree, with a table of it.
  struct Base {
    NodeRef root;
    const NodeTable* table = nullptr;
    RowMap rows;
  };

  PartBuilder() = default;
  PartBuilder(Base base, CutSeed seed) : base_(std::move(base)), seed_(seed) {}

  void start_document() override { open({NodeKind::document}); }
  void end_document() override { close(); }
  void start_element(const QName& name, Annotation annotation) override {
    open({NodeKind::element, annotation, name});
  }
  void end_element(const QName& /*name*/) override { close(); }
  void declare_namespace(std::string_view prefix, std::string_view uri) override {
    leaf({NodeKind::namespace_, {}, prefix.empty() ? QName() : QName(prefix)}, uri);
  }
  void attribute(const QName& name, std::string_view value, Annotation annotation) override {
    leaf({NodeKind::attribute, annotation, name}, value);
  }
  void text(std::string_view text) override { leaf({NodeKind::text}, text); }
  void comment(std::string_view text) override { leaf({NodeKind::comment}, text); }
  void processing_instruction(const QName& target, std::string_view data) override {
    leaf({NodeKind::processing_instruction, {}, target}, data);
  }
  void copy_siblings(Node first, Row end) override;

  /// After the last event.
  const NodeRef& root() const { return root_; }

private:
  void open(Label label);
  void close();
  void leaf(Label label, std::string_view value) { add(make_leaf(std::move(label), value, seed_)); }
  void add(NodeRef node);

  Base base_;
  CutSeed seed_{};
  std::vector<std::pair<Label, ListBuilder>> open_;
  NodeRef root_;
};

}  // namespace pando::store
