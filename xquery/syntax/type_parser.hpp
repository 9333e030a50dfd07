#pragma once

#include "xquery/syntax/name_parser.hpp"
#include "xquery/syntax/nesting.hpp"

namespace pando::syntax {

/// Parses sequence types and kind tests (XQuery 2.5.4).
class TypeParser {
public:
  TypeParser(Scanner& scanner, NameParser& names, Nesting& nesting)
      : in_(scanner), names_(names), nesting_(nesting) {}

  SequenceType sequence_type();
  /// `as TYPE`, if that follows.
  std::optional<SequenceType> type_declaration();
  ItemType item_type();
  /// The target of a cast.
  SequenceType single_type();
  bool at_kind_test();
  NodeTest kind_test();

private:
  Occurrence occurrence();
  Type atomic_type();
  ItemType function_test();
  ItemType map_test();
  ItemType array_test();
  NodeTest document_test();
  NodeTest named_test(NodeKind kind);
  NodeTest schema_test(NodeKind kind);
  NodeTest instruction_test();
  std::string_view default_namespace(NodeKind kind) const;

  Scanner& in_;
  NameParser& names_;
  Nesting& nesting_;
};

/// The built-in schema type of this name.
std::optional<Type> schema_type(const QName& name);

}  // namespace pando::syntax
