#include "xquery/eval/node_names.hpp"

#include <algorithm>

#include "xquery/model/error.hpp"
#include "xquery/model/sequence_type.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::eval {
namespace {

QName parse_name(NodeKind kind, std::string_view text, const StaticContext& statics) {
  const std::optional<BracedName> braced = split_braced(text);
  if (braced && is_ncname(braced->rest) && braced->uri.find('{') == text.npos) {
    return {collapse_whitespace(braced->uri), braced->rest};
  }
  const LexicalName name = split_qname(text);
  if (!name.valid) {
    raise("XQDY0074", "'{}' is not a valid name", excerpt(text));
  }
  if (name.prefix.empty() && kind == NodeKind::attribute) {
    return QName(name.local);
  }
  const std::optional<std::string_view> uri = statics.namespace_for(name.prefix);
  if (!uri) {
    raise("XQDY0074", "the prefix of '{}' is not declared", excerpt(text));
  }
  return {*uri, name.local, name.prefix};
}

/// An attribute in a namespace needs a prefix, and the XML namespace has its own.
QName with_needed_prefix(NodeKind kind, QName name) {
  if (!name.prefix().empty() || name.uri().empty()) {
    return name;
  }
  if (kind != NodeKind::attribute) {
    return name;
  }
  return {name.uri(), name.local(), name.uri() == ns::xml ? "xml" : "ns1"};
}

}  // namespace

QName computed_name(NodeKind kind, const Item& value, const StaticContext& statics) {
  const bool qualified = kind == NodeKind::element || kind == NodeKind::attribute;
  if (kind == NodeKind::namespace_ && !value) {
    return {};
  }
  if (qualified && value.type() == Type::qname) {
    return with_needed_prefix(kind, value.as_qname());
  }
  if (!is_string(value.type()) && value.type() != Type::untyped_atomic) {
    raise("XPTY0004", "{} cannot be the name of a node", describe(value));
  }
  const std::string_view text = trim(value.as_text());
  if (qualified) {
    return with_needed_prefix(kind, parse_name(kind, text, statics));
  }
  if (kind == NodeKind::namespace_ && text.empty()) {
    return {};
  }
  if (!is_ncname(text)) {
    raise(kind == NodeKind::namespace_ ? "XQDY0074" : "XQDY0041",
          "'{}' is not a valid name without a colon", excerpt(text));
  }
  return QName(text);
}

void check_name(NodeKind kind, const QName& name) {
  if (kind == NodeKind::processing_instruction) {
    const auto same_letter = [](char left, char right) { return (left | 0x20) == right; };
    if (std::ranges::equal(name.local(), std::string_view("xml"), same_letter)) {
      raise("XQDY0064", "a processing instruction cannot be named '{}'", name.local());
    }
  } else if (kind == NodeKind::element || kind == NodeKind::attribute) {
    const bool attribute = kind == NodeKind::attribute;
    const bool misuses_xml = name.prefix() == "xml"
                                 ? name.uri() != ns::xml
                                 : name.uri() == ns::xml && !(attribute && name.prefix().empty());
    if (misuses_xml || name.prefix() == "xmlns" || name.uri() == ns::xmlns ||
        (attribute && name.is("", "xmlns"))) {
      raise(attribute ? "XQDY0044" : "XQDY0096", "the name '{}' is reserved by XML",
            name.display());
    }
  }
}

void check_value(NodeKind kind, const QName& name, std::string_view value) {
  if (kind == NodeKind::comment && (value.find("--") != value.npos || value.ends_with('-'))) {
    raise("XQDY0072", "a comment cannot hold '--' or end with '-'");
  }
  if (kind == NodeKind::processing_instruction && value.find("?>") != value.npos) {
    raise("XQDY0026", "a processing instruction cannot hold '?>'");
  }
  if (kind == NodeKind::namespace_ &&
      (value.empty() || value == ns::xmlns || name.local() == "xmlns" ||
       (name.local() == "xml") != (value == ns::xml))) {
    raise("XQDY0101", "the prefix '{}' cannot be bound to '{}'", name.local(), excerpt(value));
  }
}

}  // namespace pando::eval
