#include <algorithm>

#include "xquery/formats/serialization_parameters.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/unicode.hpp"

// Serialization parameters from the two values that may hold them: an element, and a map.
namespace pando {
namespace {

using CharacterMap = std::map<char32_t, std::string>;

char32_t only_character(std::string_view text, const char* code) {
  if (count_characters(text) != 1) {
    raise(code, "a character map maps single characters, not '{}'", excerpt(text));
  }
  return to_characters(text).front();
}

/// The child elements, which must all be in a namespace.
std::vector<Node> parameter_children(Node parent) {
  std::vector<Node> children;
  for (const Node child : parent.children()) {
    const bool is_text = child.kind() == NodeKind::text && !trim(child.value()).empty();
    const bool is_element = child.kind() == NodeKind::element;
    if (is_text || (is_element && child.name().uri().empty())) {
      raise("SEPM0017", "<{}> cannot hold '{}'", parent.name().lexical(),
            excerpt(is_text ? child.value() : child.name().local()));
    }
    if (is_element) {
      children.push_back(child);
    }
  }
  return children;
}

/// Checks that an element has these attributes, and others only in foreign namespaces.
void require_attributes(Node element, std::initializer_list<std::string_view> names) {
  for (const Node attribute : element.attributes()) {
    const QName& name = attribute.name();
    if (name.uri() == ns::output ||
        (name.uri().empty() && std::ranges::count(names, name.local()) == 0)) {
      raise("SEPM0017", "<{}> has no attribute '{}'", element.name().lexical(), name.lexical());
    }
  }
  for (const std::string_view name : names) {
    if (!element.attribute({}, name)) {
      raise("SEPM0017", "<{}> lacks its attribute '{}'", element.name().lexical(), name);
    }
  }
}

CharacterMap character_map_of(Node element) {
  require_attributes(element, {});
  CharacterMap map;
  for (const Node entry : parameter_children(element)) {
    if (entry.name().uri() != ns::output) {
      continue;
    }
    if (entry.name().local() != "character-map") {
      raise("SEPM0017", "<{}> is not a character map", entry.name().lexical());
    }
    require_attributes(entry, {"character", "map-string"});
    const std::string_view character = entry.attribute({}, "character").value();
    if (!map.emplace(only_character(character, "SEPM0017"),
                     entry.attribute({}, "map-string").value())
             .second) {
      raise("SEPM0018", "the character '{}' is mapped twice", character);
    }
  }
  return map;
}

void read_parameter(Node element, SerializationOptions& options) {
  const std::string_view name = element.name().local();
  const SerializationParameter* const parameter = find_parameter(name);
  if (parameter == nullptr || parameter->is_standard() != (element.name().uri() == ns::output)) {
    raise("SEPM0017", "there is no serialization parameter '{}'", element.name().lexical());
  }
  if (parameter->holds<CharacterMap>()) {
    options.character_map = character_map_of(element);
    options.given.emplace(name);
    return;
  }
  require_attributes(element, {"value"});
  try {
    options.set(name, element.attribute({}, "value").value(), element.in_scope_namespaces());
  } catch (const Error& error) {
    throw Error("SEPM0017", error.message());
  }
}

[[noreturn]] void raise_mistyped(std::string_view name, std::string_view expected) {
  raise("XPTY0004", "the serialization parameter {} must be {}", name, expected);
}

CharacterMap character_map_of(const Sequence& value) {
  const auto require = [](bool valid) {
    if (!valid) {
      raise_mistyped("use-character-maps", "a map(xs:string, xs:string)");
    }
  };
  require(value.size() == 1 && value.front().type() == Type::map);
  CharacterMap map;
  value.front().as<Map>().for_each([&](const Item& key, const Sequence& text) {
    require(is_string(key.type()) && text.size() == 1 && is_string(text.front().type()));
    map.emplace(only_character(key.as_text(), "SEPM0016"), text.front().as_text());
    return true;
  });
  return map;
}

/// The text that a prolog would give for one atomic value of a parameter.
std::string text_of(const SerializationParameter& parameter, const Item& value) {
  if (value.type() == Type::qname && parameter.holds<OutputMethod, std::vector<QName>>()) {
    return value.as_qname().expanded();
  }
  const Type wanted = parameter.holds<bool, std::optional<bool>>() ? Type::boolean
                      : parameter.holds<std::optional<double>>()   ? Type::decimal
                      : parameter.holds<std::vector<QName>>()      ? Type::qname
                                                                   : Type::string;
  if (value.type() == Type::untyped_atomic && wanted != Type::qname) {
    return to_text(cast(value, wanted));
  }
  if (!derives_from(value.type(), wanted) && !(wanted == Type::string && is_text(value.type()))) {
    raise_mistyped(parameter.name,
                   fmt::format("an {}, not an {}", name_of(wanted), name_of(value.type())));
  }
  return to_text(value);
}

void read_parameter(const SerializationParameter& parameter, const Sequence& value,
                    SerializationOptions& options) {
  if (parameter.holds<CharacterMap>()) {
    options.character_map = character_map_of(value);
    options.given.emplace(parameter.name);
    return;
  }
  const Sequence atoms = atomize(value);
  if (atoms.size() > 1 && !parameter.holds<std::vector<QName>>()) {
    raise_mistyped(parameter.name, "one value");
  }
  std::string text;
  for (const Item& atom : atoms) {
    text += (text.empty() ? "" : " ") + text_of(parameter, atom);
  }
  if (!atoms.empty()) {
    options.set(parameter.name, text);
  }
}

}  // namespace

SerializationOptions SerializationOptions::from_element(Node element) {
  if (!element.name().is(ns::output, "serialization-parameters")) {
    raise("SEPM0017", "<{}> is not an output:serialization-parameters element",
          element.name().display());
  }
  require_attributes(element, {});
  SerializationOptions options;
  std::set<std::string> seen;
  for (const Node child : parameter_children(element)) {
    if (!seen.insert(child.name().expanded()).second) {
      raise("SEPM0019", "the serialization parameter {} is given twice", child.name().lexical());
    }
    if (child.name().uri() == ns::output || child.name().uri() == ns::pando) {
      read_parameter(child, options);
    }
  }
  return options;
}

SerializationOptions SerializationOptions::from_map(const Item& map) {
  SerializationOptions options;
  map.as<Map>().for_each([&](const Item& key, const Sequence& value) {
    const auto* const parameter = is_text(key.type()) ? find_parameter(key.as_text()) : nullptr;
    if (parameter != nullptr && !value.empty()) {
      read_parameter(*parameter, value, options);
    }
    return true;
  });
  return options;
}

}  // namespace pando
