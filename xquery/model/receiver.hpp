#pragma once

#include "xquery/model/item.hpp"

namespace pando {

/// Takes a tree as events in document order: a table builder, a serializer, a block encoder.
///
/// The sender keeps the tree well formed. After `start_element` come its namespace declarations,
/// then its attributes, then its children; every prefix used is declared. Text may come in pieces.
/// Any one kind of node may also be sent alone, as a tree of one node.
class Receiver {
public:
  virtual ~Receiver() = default;

  virtual void start_document() = 0;
  virtual void end_document() = 0;
  virtual void start_element(const QName& name, Annotation annotation) = 0;
  virtual void end_element(const QName& name) = 0;
  /// An empty `uri` takes the prefix out of scope.
  virtual void declare_namespace(std::string_view prefix, std::string_view uri) = 0;
  virtual void attribute(const QName& name, std::string_view value, Annotation annotation) = 0;
  virtual void text(std::string_view text) = 0;
  virtual void comment(std::string_view text) = 0;
  virtual void processing_instruction(const QName& target, std::string_view data) = 0;

  /// A child and its next siblings before row `end`, exactly as they stand in their table. The
  /// default sends their events; a receiver that can work on the columns, or share them, does so.
  virtual void copy_siblings(Node first, Row end);
  /// All the children of a document or element.
  void copy_children(Node parent);
};

/// Sends a node and its subtree. An element declares every namespace that is in scope on it.
void replay(Node node, Receiver& receiver);

/// Sends the one event of a node that can have no children.
void send_leaf(NodeKind kind, const QName& name, std::string_view value, Annotation annotation,
               Receiver& receiver);

/// Takes the result of a query.
class Output {
public:
  virtual ~Output() = default;

  virtual void item(const Item& item) = 0;
  /// Offers the next item, a new element, as events, so that it is never built. Null declines.
  virtual Receiver* begin_element() { return nullptr; }
  /// Follows the last event of an element that was accepted.
  virtual void end_element() {}
};

}  // namespace pando
