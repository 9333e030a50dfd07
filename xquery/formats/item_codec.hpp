#pragma once

#include "xquery/formats/packing.hpp"
#include "xquery/model/receiver.hpp"
#include "xquery/model/sequence.hpp"

namespace pando {

/// Writes sequences as a MessagePack batch, for another peer. A batch is one flat array: a document
/// name, then sequences, each closed by a nil. Function items cannot be written.
class BatchWriter final : private Receiver {
public:
  /// Nodes go as copies if `by_value`; else they must lie in `document`, and go as row numbers.
  BatchWriter(std::string document, bool by_value)
      : document_(std::move(document)), by_value_(by_value) {}

  void add(const Item& item);
  void add(const Sequence& items);
  void end_sequence();

  std::size_t size() const { return tokens_.size(); }
  /// The batch. The writer is then ready for another.
  std::string take();

private:
  void number(std::uint64_t value);
  void bytes(std::string_view value);
  void name(const QName& name);
  void start_node(NodeKind kind, const QName& name, Annotation annotation);
  void leaf(NodeKind kind, const QName& name, std::string_view value, Annotation annotation = {});

  void start_document() override { start_node(NodeKind::document, {}, {}); }
  void end_document() override { end_sequence(); }
  void start_element(const QName& name, Annotation annotation) override {
    start_node(NodeKind::element, name, annotation);
  }
  void end_element(const QName& /*name*/) override { end_sequence(); }
  void declare_namespace(std::string_view prefix, std::string_view uri) override {
    leaf(NodeKind::namespace_, QName(prefix), uri);
  }
  void attribute(const QName& name, std::string_view value, Annotation annotation) override {
    leaf(NodeKind::attribute, name, value, annotation);
  }
  void text(std::string_view text) override { leaf(NodeKind::text, {}, text); }
  void comment(std::string_view text) override { leaf(NodeKind::comment, {}, text); }
  void processing_instruction(const QName& target, std::string_view data) override {
    leaf(NodeKind::processing_instruction, target, data);
  }

  std::string document_;
  bool by_value_;
  Packer tokens_;
  std::size_t token_count_ = 0;
  NameDictionary names_;
};

/// The sequences of a batch. `open` gives the document that row numbers refer to. Throws Malformed.
std::vector<Sequence> read_batch(std::string_view batch,
                                 Callback<Node(const std::string& document)> open);

/// Whether any item, or anything in a map or array among them, is of this type.
bool holds_any(const Sequence& items, Type type);

}  // namespace pando
