#include "xquery/syntax/type_parser.hpp"

#include "xquery/model/cast.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/syntax/annotations.hpp"
#include "xquery/syntax/parse_type.hpp"

namespace pando::syntax {
namespace {

ItemType with_signature(Type type, Signature signature) {
  return {.type = type, .signature = std::make_shared<const Signature>(std::move(signature))};
}

}  // namespace

std::optional<Type> schema_type(const QName& name) {
  return name.uri() == ns::xs ? schema_type_named(name.local()) : std::nullopt;
}

SequenceType TypeParser::sequence_type() {
  if (in_.accept("empty-sequence", "(")) {
    in_.expect(")");
    return {.occurrence = Occurrence::zero};
  }
  return {item_type(), occurrence()};
}

std::optional<SequenceType> TypeParser::type_declaration() {
  if (!in_.accept("as")) {
    return std::nullopt;
  }
  return sequence_type();
}

Occurrence TypeParser::occurrence() {
  if (in_.accept("?")) {
    return Occurrence::optional;
  }
  if (in_.accept("+")) {
    return Occurrence::one_or_more;
  }
  return in_.accept_star() ? Occurrence::any : Occurrence::one;
}

ItemType TypeParser::item_type() {
  const Nesting::Level level(nesting_);
  if (in_.accept("(")) {
    ItemType inner = item_type();
    in_.expect(")");
    return inner;
  }
  if (in_.accept("item", "(")) {
    in_.expect(")");
    return {};
  }
  if (in_.at("%") || in_.at("function", "(")) {
    return function_test();
  }
  if (in_.accept("map", "(")) {
    return map_test();
  }
  if (in_.accept("array", "(")) {
    return array_test();
  }
  if (at_kind_test()) {
    return {Type::node, kind_test()};
  }
  return {atomic_type()};
}

Type TypeParser::atomic_type() {
  const Offset at = in_.peek().at;
  const QName name = names_.name("a type", names_.element_namespace());
  const std::optional<Type> type = schema_type(name);
  if (!type || !is_atomic(*type)) {
    in_.reject(at, "XPST0051", "{} is not an atomic type", excerpt(name.display()));
  }
  return type.value_or(Type::error);
}

SequenceType TypeParser::single_type() {
  const Offset at = in_.peek().at;
  const QName name = names_.name("the name of a type", names_.element_namespace());
  const std::optional<Type> type = schema_type(name);
  if (!type || *type > Type::any_simple) {
    in_.reject(at, "XQST0052", "{} is not a simple type", excerpt(name.display()));
  } else if (!is_cast_target(*type)) {
    in_.reject(at, "XPST0080", "nothing can be cast to the abstract type {}", name_of(*type));
  }
  return SequenceType::of(type.value_or(Type::error),
                          in_.accept("?") ? Occurrence::optional : Occurrence::one);
}

ItemType TypeParser::function_test() {
  parse_annotations(in_, names_);
  in_.expect("function");
  in_.expect("(");
  if (in_.accept("*")) {
    in_.expect(")");
    return {Type::function};
  }
  Signature signature;
  if (!in_.at(")")) {
    do {
      signature.parameters.push_back(sequence_type());
    } while (in_.accept(","));
  }
  in_.expect(")");
  in_.expect("as");
  signature.result = sequence_type();
  return with_signature(Type::function, std::move(signature));
}

ItemType TypeParser::map_test() {
  ItemType type{Type::map};
  if (!in_.accept("*")) {
    const SequenceType key = SequenceType::of(atomic_type());
    in_.expect(",");
    type = with_signature(Type::map, {{key}, sequence_type()});
  }
  in_.expect(")");
  return type;
}

ItemType TypeParser::array_test() {
  ItemType type{Type::array};
  if (!in_.accept("*")) {
    type = with_signature(Type::array, {{}, sequence_type()});
  }
  in_.expect(")");
  return type;
}

bool TypeParser::at_kind_test() {
  const Token& word = in_.peek();
  return word.is_one_of({"node", "text", "element", "attribute", "comment", "document-node",
                         "processing-instruction", "namespace-node", "schema-element",
                         "schema-attribute"}) &&
         in_.after(word).is("(");
}

NodeTest TypeParser::kind_test() {
  const Token word = in_.take();
  in_.expect("(");
  NodeTest test;
  if (word.is("text")) {
    test.kind = NodeKind::text;
  } else if (word.is("comment")) {
    test.kind = NodeKind::comment;
  } else if (word.is("namespace-node")) {
    test.kind = NodeKind::namespace_;
  } else if (word.is("element")) {
    test = named_test(NodeKind::element);
  } else if (word.is("attribute")) {
    test = named_test(NodeKind::attribute);
  } else if (word.is("schema-element")) {
    test = schema_test(NodeKind::element);
  } else if (word.is("schema-attribute")) {
    test = schema_test(NodeKind::attribute);
  } else if (word.is("document-node")) {
    test = document_test();
  } else if (word.is("processing-instruction")) {
    test = instruction_test();
  }
  in_.expect(")");
  return test;
}

NodeTest TypeParser::document_test() {
  NodeTest test;
  if (in_.at("element") || in_.at("schema-element")) {
    test = kind_test();
    test.of_document_element = true;
  }
  test.kind = NodeKind::document;
  return test;
}

std::string_view TypeParser::default_namespace(NodeKind kind) const {
  return kind == NodeKind::element ? names_.element_namespace() : std::string_view();
}

NodeTest TypeParser::named_test(NodeKind kind) {
  NodeTest test{kind};
  if (in_.at(")")) {
    return test;
  }
  if (in_.peek().kind == Token::Kind::wildcard) {
    in_.expected("a name or '*'");
  }
  test.name = names_.name_test(default_namespace(kind));
  if (in_.accept(",")) {
    const Offset at = in_.peek().at;
    const QName name = names_.name("the name of a type", names_.element_namespace());
    test.annotation = schema_type(name);
    if (!test.annotation) {
      in_.reject(at, "XPST0008", "there is no type {}", excerpt(name.display()));
    }
    // Only validation makes an element nilled, so the `?` that admits one changes nothing.
    if (kind == NodeKind::element) {
      in_.accept("?");
    }
  }
  return test;
}

NodeTest TypeParser::schema_test(NodeKind kind) {
  const Offset at = in_.peek().at;
  const QName name = names_.name("a name", default_namespace(kind));
  in_.reject(at, "XPST0008", "no schema declares {}: schema import is not supported",
             excerpt(name.display()));
  return {kind};
}

NodeTest TypeParser::instruction_test() {
  NodeTest test{NodeKind::processing_instruction};
  if (in_.at(")")) {
    return test;
  }
  const Token target = in_.peek();
  std::string name = target.kind == Token::Kind::string
                         ? collapse_whitespace(in_.take_string("a target"))
                         : std::string(in_.take_ncname("a target or ')'"));
  if (!is_ncname(name)) {
    in_.reject(target.at, "XPTY0004", "'{}' cannot be the target of a processing instruction",
               excerpt(name));
  }
  test.name = {std::string(), std::move(name)};
  return test;
}

}  // namespace pando::syntax

pando::SequenceType pando::parse_sequence_type(std::string_view text) {
  static const StaticContext statics{.namespaces = syntax::predeclared_namespaces()};
  const ModuleText module{.text = std::string(text), .file = "type"};
  syntax::Scanner scanner(module);
  syntax::NameParser names(scanner, statics);
  syntax::Nesting nesting(scanner);
  SequenceType type = syntax::TypeParser(scanner, names, nesting).sequence_type();
  scanner.finish("the end of the type");
  return type;
}
