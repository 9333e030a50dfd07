#include "xquery/syntax/annotations.hpp"

namespace pando::syntax {
namespace {

void skip_values(Scanner& in) {
  do {
    if (in.peek().kind == Token::Kind::string) {
      in.take_string("a string");
    } else if (in.peek().is_literal()) {
      in.take();
    } else {
      in.expected("a string or a number");
    }
  } while (in.accept(","));
  in.expect(")");
}

/// Says whether the name is one that has a meaning.
bool record(Annotations& annotations, const QName& name) {
  if (name.is(ns::xquery, "public") || name.is(ns::xquery, "private")) {
    ++annotations.visibilities;
    annotations.is_private = name.local() == "private";
    return true;
  }
  if (name.is(ns::xquery, "updating") || name.is(ns::xquery, "simple")) {
    ++annotations.categories;
    annotations.updating = name.local() == "updating";
    return true;
  }
  return false;
}

}  // namespace

Annotations parse_annotations(Scanner& in, NameParser& names) {
  Annotations annotations{.at = in.peek().at};
  while (in.at("%") || in.at("updating")) {
    const Offset at = in.peek().at;
    const bool keyword = !in.accept("%");
    const QName name = names.name("the name of an annotation", ns::xquery);
    if (!record(annotations, name) && is_reserved_namespace(name.uri())) {
      in.reject(at, "XQST0045", "there is no annotation %{}, and its namespace is reserved",
                excerpt(name.lexical()));
    }
    if (!keyword && in.accept("(")) {
      skip_values(in);
    }
  }
  return annotations;
}

void Annotations::check(Scanner& in, Annotated subject) const {
  if (visibilities > 0 && subject == Annotated::inline_function) {
    in.reject(at, "XQST0125", "an inline function cannot be %public or %private");
  }
  if (visibilities > 1) {
    in.reject(at, subject == Annotated::variable ? "XQST0116" : "XQST0106",
              "a declaration takes only one %public or %private");
  }
  if (categories > 0 && subject == Annotated::variable) {
    in.reject(at, "XUST0032", "a variable cannot be %updating or %simple");
  }
  if (categories > 1) {
    in.reject(at, "XUST0033", "a function takes only one %updating or %simple");
  }
}

}  // namespace pando::syntax
