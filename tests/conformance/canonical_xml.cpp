#include "tests/conformance/canonical_xml.hpp"

#include <map>

#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::conformance {
namespace {

std::string_view without_declaration(std::string_view xml) {
  const std::string_view trimmed = trim(xml);
  const std::size_t end = trimmed.find("?>");
  if (!trimmed.starts_with("<?xml ") || end == std::string_view::npos) {
    return xml;
  }
  return trim(trimmed.substr(end + 2));
}

/// The declarations of an element that its parent does not already have in scope.
std::map<std::string, std::string_view> new_declarations(Node element) {
  std::map<std::string, std::string_view> declared;
  const Node parent = element.parent();
  for (const Node declaration : element.declarations()) {
    const std::string_view prefix = declaration.name().local();
    const std::string_view inherited =
        parent.kind() == NodeKind::element ? parent.namespace_for(prefix).value_or("") : "";
    if (prefix != "xml" && inherited != declaration.value()) {
      declared[prefix.empty() ? "xmlns" : fmt::format("xmlns:{}", prefix)] = declaration.value();
    }
  }
  return declared;
}

class CanonicalWriter {
public:
  explicit CanonicalWriter(Prefixes prefixes) : prefixes_(prefixes) {}

  std::string write(Node document) && {
    write_children(document);
    return std::move(out_);
  }

private:
  std::string name_of(Node node) const {
    return prefixes_ == Prefixes::ignored ? node.name().expanded()
                                          : std::string(node.name().lexical());
  }

  void write_children(Node parent) {
    for (const Node child : parent.children()) {
      switch (child.kind()) {
        case NodeKind::element: write_element(child); break;
        case NodeKind::text: write_text(child.value()); break;
        case NodeKind::comment: out_ += fmt::format("<!--{}-->", child.value()); break;
        default: out_ += fmt::format("<?{} {}?>", child.name().local(), child.value());
      }
    }
  }

  void write_element(Node element) {
    std::map<std::string, std::string_view> attributes;
    if (prefixes_ == Prefixes::compared) {
      attributes = new_declarations(element);
    }
    for (const Node attribute : element.attributes()) {
      attributes[name_of(attribute)] = attribute.value();
    }
    out_ += '<' + name_of(element);
    for (const auto& [name, value] : attributes) {
      out_ += ' ' + name + "=\"";
      write_text(value);
      out_ += '"';
    }
    out_ += '>';
    write_children(element);
    out_ += "</" + name_of(element) + '>';
  }

  void write_text(std::string_view text) {
    for (const char c : text) {
      switch (c) {
        case '<': out_ += "&lt;"; break;
        case '&': out_ += "&amp;"; break;
        case '"': out_ += "&quot;"; break;
        default: out_ += c;
      }
    }
  }

  Prefixes prefixes_;
  std::string out_;
};

}  // namespace

std::string canonical_xml(std::string_view xml, Prefixes prefixes) {
  const TableRef fragment = XmlReader::parse_fragment(without_declaration(xml), {});
  return CanonicalWriter(prefixes).write(root_of(fragment));
}

bool same_xml(std::string_view actual, std::string_view expected, Prefixes prefixes) {
  if (actual == expected) {
    return true;
  }
  const std::string canonical = canonical_xml(actual, prefixes);
  if (canonical == canonical_xml(expected, prefixes)) {
    return true;
  }
  const std::string_view markup = trim(expected);
  return markup.starts_with('<') && markup.ends_with('>') &&
         canonical == canonical_xml(markup, prefixes);
}

}  // namespace pando::conformance
