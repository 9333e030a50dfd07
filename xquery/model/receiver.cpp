#include "xquery/model/receiver.hpp"

namespace pando {
namespace {

void send_leaf(Node node, Receiver& receiver) {
  pando::send_leaf(node.kind(), node.name(), node.value(), node.annotation(), receiver);
}

}  // namespace

void send_leaf(NodeKind kind, const QName& name, std::string_view value, Annotation annotation,
               Receiver& receiver) {
  switch (kind) {
    case NodeKind::text: return receiver.text(value);
    case NodeKind::comment: return receiver.comment(value);
    case NodeKind::processing_instruction: return receiver.processing_instruction(name, value);
    case NodeKind::attribute: return receiver.attribute(name, value, annotation);
    default: return receiver.declare_namespace(name.local(), value);
  }
}

void Receiver::copy_children(Node parent) {
  const Row first = parent.table->first_child(parent.row);
  const Row end = parent.table->end(parent.row);
  if (first != end) {
    copy_siblings({parent.table, first}, end);
  }
}

void Receiver::copy_siblings(Node first, Row end) {
  const NodeTable& table = *first.table;
  Row open{};  // any row before the first stands for "none"
  for (Row row = first.row;; ++row) {
    for (; open >= first.row && table.end(open) <= row; open = table.parent(open)) {
      end_element(table.name(open));
    }
    if (row == end) {
      return;
    }
    if (table.kind(row) == NodeKind::element) {
      start_element(table.name(row), table.tag(row).annotation());
      open = row;
    } else {
      send_leaf({&table, row}, *this);
    }
  }
}

void replay(Node node, Receiver& receiver) {
  if (node.kind() == NodeKind::document) {
    receiver.start_document();
    receiver.copy_children(node);
    receiver.end_document();
  } else if (node.kind() == NodeKind::element) {
    receiver.start_element(node.name(), node.annotation());
    for (const NamespaceBinding& binding : node.in_scope_namespaces()) {
      receiver.declare_namespace(binding.prefix, binding.uri);
    }
    for (const Node attribute : node.attributes()) {
      send_leaf(attribute, receiver);
    }
    receiver.copy_children(node);
    receiver.end_element(node.name());
  } else {
    send_leaf(node, receiver);
  }
}

}  // namespace pando
