#include "xquery/formats/json/xml_to_json.hpp"

#include <cmath>
#include <unordered_set>

#include "xquery/formats/json/json_escape.hpp"
#include "xquery/formats/json/json_parser.hpp"
#include "xquery/formats/output/json_layout.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

[[noreturn]] void raise_invalid(Node element, std::string_view fault) {
  raise("FOJS0006", "<{}> does not stand for JSON: {}", excerpt(element.name().display()), fault);
}

bool boolean_of(Node element, std::string_view text) {
  const Item value = try_cast(Item::borrowed(text), Type::boolean);
  if (!value) {
    raise_invalid(element, fmt::format("'{}' is not a boolean", excerpt(text)));
  }
  return value.as_boolean();
}

bool flag(Node element, std::string_view name) {
  const Node attribute = element.attribute({}, name);
  return attribute && boolean_of(element, attribute.value());
}

void check_attributes(Node element) {
  for (const Node attribute : element.attributes()) {
    const QName& name = attribute.name();
    const std::string_view local = name.local();
    const bool is_known = local == "key" || local == "escaped-key" || local == "escaped";
    if (name.uri() == ns::fn || (name.uri().empty() && !is_known)) {
      raise_invalid(element, fmt::format("it has the attribute '{}'", excerpt(name.lexical())));
    }
  }
}

/// The child elements of a document, map or array, which may have no other content.
void for_each_member(Node parent, Callback<void(Node)> visit) {
  for (const Node child : parent.children()) {
    if (child.kind() == NodeKind::element) {
      visit(child);
    } else if (child.kind() == NodeKind::text && !trim(child.value()).empty()) {
      raise("FOJS0006", "the text '{}' is not part of a JSON value", excerpt(trim(child.value())));
    }
  }
}

std::string_view simple_content(Node element) {
  for (const Node child : element.children()) {
    if (child.kind() == NodeKind::element) {
      raise_invalid(element, "it has a child element");
    }
  }
  return element.value();
}

/// A name as it is compared with others, with any escapes resolved.
std::u32string characters_of(std::string_view text, bool is_escaped) {
  if (!is_escaped) {
    return to_characters(text);
  }
  std::u32string characters;
  JsonString{text}.for_each([&](char32_t c, std::string_view) { characters += c; });
  return characters;
}

class Translator {
public:
  Translator(OutputBuffer& out, bool indent) : out_(out), layout_(out, indent) {}

  void write(Node element) {
    check_stack();
    check_attributes(element);
    const std::string_view kind = element.name().uri() == ns::fn ? element.name().local() : "";
    if (kind == "map") {
      write_map(element);
    } else if (kind == "array") {
      write_array(element);
    } else if (kind == "string") {
      write_string(simple_content(element), flag(element, "escaped"));
    } else if (kind == "number") {
      write_number(element);
    } else if (kind == "boolean") {
      out_.write(boolean_of(element, simple_content(element)) ? "true" : "false");
    } else if (kind == "null") {
      write_null(element);
    } else {
      raise_invalid(element, fmt::format("it is not a map, array, string, number, boolean or null "
                                         "in the namespace {}",
                                         ns::fn));
    }
  }

private:
  void write_map(Node map) {
    std::unordered_set<std::u32string> names;
    layout_.open('{');
    for_each_member(map, [&](Node member) {
      const Node key = member.attribute({}, "key");
      if (!key) {
        raise_invalid(member, "it is in a map, and has no key");
      }
      const bool is_escaped = flag(member, "escaped-key");
      layout_.start_member();
      write_string(key.value(), is_escaped);
      if (!names.insert(characters_of(key.value(), is_escaped)).second) {
        raise_invalid(map, fmt::format("it has the key '{}' twice", excerpt(key.value())));
      }
      layout_.end_name();
      write(member);
    });
    layout_.close('}');
  }

  void write_array(Node array) {
    layout_.open('[');
    for_each_member(array, [&](Node member) {
      layout_.start_member();
      write(member);
    });
    layout_.close(']');
  }

  void write_number(Node element) {
    const std::optional<double> number = parse_double(simple_content(element));
    if (!number || !std::isfinite(*number)) {
      raise_invalid(element, fmt::format("'{}' is not a finite number", excerpt(element.value())));
    }
    out_.write(to_text(Item::double_(*number)));
  }

  void write_null(Node element) {
    if (!trim(simple_content(element)).empty()) {
      raise_invalid(element, "it is not empty");
    }
    out_.write("null");
  }

  void write_string(std::string_view text, bool is_escaped) {
    out_.write('"');
    while (!text.empty()) {
      std::size_t length = 0;
      const char32_t c = next_character(text, length);
      const bool starts_escape = is_escaped && c == '\\';
      if (starts_escape && (length = json_escape_length(text)) == 0) {
        raise("FOJS0007", "'{}' does not start with a valid JSON escape", excerpt(text));
      }
      if (!starts_escape && is_escaped_in_output(c)) {
        out_.write(json_escape(c));
      } else {
        out_.write(text.substr(0, length));
      }
      text.remove_prefix(length);
    }
    out_.write('"');
  }

  OutputBuffer& out_;
  JsonLayout layout_;
};

Node only_element(Node node) {
  if (node.kind() == NodeKind::element) {
    return node;
  }
  Node element;
  std::size_t count = 0;
  for_each_member(node, [&](Node child) {
    element = child;
    ++count;
  });
  if (count != 1) {
    raise("FOJS0006", "xml-to-json takes an element, or a document with exactly one");
  }
  return element;
}

}  // namespace

std::string xml_to_json(Node node, bool indent) {
  std::string text;
  OutputBuffer out(string_sink(text), "UTF-8");
  Translator(out, indent).write(only_element(node));
  out.finish();
  return text;
}

}  // namespace pando
