// Computed node constructors, and the constructors of maps, arrays and strings.

#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;
using ast::Kind;

namespace {

struct Keyword {
  std::string_view spelling;
  Kind kind;
  bool named = false;
};

constexpr Keyword keywords[] = {
    {"element", Kind::element, true},
    {"attribute", Kind::attribute, true},
    {"processing-instruction", Kind::processing_instruction, true},
    {"namespace", Kind::namespace_, true},
    {"document", Kind::document},
    {"text", Kind::text},
    {"comment", Kind::comment},
    {"array", Kind::curly_array},
};

}  // namespace

/// Null, with nothing taken, unless a keyword here is followed by `{`, or by a name and `{`.
ExprPtr ExpressionParser::computed_constructor() {
  if (in_.at("map", "{")) {
    return map_constructor();
  }
  for (const Keyword& keyword : keywords) {
    if (!in_.at(keyword.spelling)) {
      continue;
    }
    const Token next = in_.after(in_.peek());
    if (keyword.named && (next.is("{") || in_.after(next).is("{"))) {
      return named_constructor(keyword.kind);
    }
    if (next.is("{")) {
      const Offset at = in_.take().at;
      return make(keyword.kind, at, enclosed_expr());
    }
  }
  return nullptr;
}

ExprPtr ExpressionParser::named_constructor(Kind kind) {
  auto constructor = begin<ast::Constructor>(kind);
  if (kind == Kind::namespace_ && in_.at("{")) {
    constructor->computed_name = true;
    constructor->operands.push_back(enclosed_expr());
  } else if (in_.accept("{")) {
    constructor->computed_name = true;
    constructor->operands.push_back(expr());
    in_.expect("}");
  } else if (kind == Kind::element) {
    constructor->name = names_.name("a name", names_.element_namespace());
  } else if (kind == Kind::attribute) {
    constructor->name = names_.name("a name", {});
  } else {
    constructor->name = QName(in_.take_ncname("a name"));
  }
  if (kind == Kind::element) {
    charge_for(enclosing_declarations_);
    constructor->namespaces = enclosing_declarations_;
  }
  constructor->operands.push_back(enclosed_expr());
  return constructor;
}

ExprPtr ExpressionParser::map_constructor() {
  ExprPtr map = begin(Kind::map);
  in_.expect("{");
  if (in_.accept("}")) {
    return map;
  }
  do {
    map->operands.push_back(expr_single());
    in_.expect(":");
    map->operands.push_back(expr_single());
  } while (in_.choose(",", "}"));
  return map;
}

ExprPtr ExpressionParser::square_array() {
  ExprPtr array = begin(Kind::square_array);
  if (in_.accept("]")) {
    return array;
  }
  do {
    array->operands.push_back(expr_single());
  } while (in_.choose(",", "]"));
  return array;
}

ExprPtr ExpressionParser::string_constructor() {
  ExprPtr string = begin(Kind::string_constructor);
  while (!in_.accept_raw("]``")) {
    const std::string_view rest = in_.rest();
    if (rest.empty()) {
      in_.fail(string->at.offset, "this string constructor has no closing ']``'");
    }
    if (rest.starts_with("`{")) {
      in_.skip(1);
      string->operands.push_back(enclosed_expr());
      in_.expect_raw("`");
      continue;
    }
    std::string_view tail = rest;
    while (!tail.empty() && !tail.starts_with("`{") && !tail.starts_with("]``")) {
      tail.remove_prefix(1);
    }
    const std::string_view characters = rest.substr(0, rest.size() - tail.size());
    string->operands.push_back(string_constant(characters, in_.offset()));
    in_.skip(characters.size());
  }
  return string;
}

}  // namespace pando::syntax
