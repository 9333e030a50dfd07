// Functions on JSON data (Functions and Operators 17.5).

#include <algorithm>

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/formats/encoding.hpp"
#include "xquery/formats/json/json_escape.hpp"
#include "xquery/formats/json/json_reader.hpp"
#include "xquery/formats/json/xml_to_json.hpp"
#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using Duplicates = JsonOptions::Duplicates;

/// The function conversion rules, for one xs:boolean or xs:string.
Item converted(const Sequence& value, Type type, std::string_view what) {
  const Sequence atoms = atomize(value);
  const Type given = atoms.front().type();
  const bool converts = given == Type::untyped_atomic || (type == Type::string && is_text(given));
  if (atoms.size() != 1 || !(converts || given == type)) {
    raise("XPTY0004", "'{}' must give one {}", what, name_of(type));
  }
  return cast(atoms.front(), type);
}

bool boolean_option(const Call& call, std::string_view name) {
  const Sequence* const value = find_option(call, name);
  return value != nullptr && converted(*value, Type::boolean, name).as_boolean();
}

/// `third` is the policy that this function has besides the two that all have.
std::optional<Duplicates> duplicates_option(const Call& call, Duplicates third) {
  const Sequence* const value = find_option(call, "duplicates");
  if (value == nullptr) {
    return std::nullopt;
  }
  const Item name = converted(*value, Type::string, "duplicates");
  const std::string_view third_name = third == Duplicates::retain ? "retain" : "use-last";
  if (name.as_text() == third_name) {
    return third;
  }
  if (name.as_text() != "reject" && name.as_text() != "use-first") {
    raise("FOJS0005", "the option 'duplicates' must be reject, use-first or {}, not '{}'",
          third_name, excerpt(name.as_text()));
  }
  return name.as_text() == "reject" ? Duplicates::reject : Duplicates::use_first;
}

JsonOptions options_of(const Call& call, Duplicates by_default, Duplicates third) {
  boolean_option(call, "liberal");  // which allows nothing more, but must be a boolean
  JsonOptions options{duplicates_option(call, third).value_or(by_default),
                      boolean_option(call, "escape")};
  const Sequence* const fallback = find_option(call, "fallback");
  if (fallback == nullptr) {
    return options;
  }
  if (fallback->size() != 1 || !is_function(fallback->front().type()) ||
      fallback->front().as<Function>().arity() != 1) {
    raise("XPTY0004", "the option 'fallback' must be a function(xs:string) as xs:string");
  }
  if (options.escape) {
    raise("FOJS0005", "the options 'escape' and 'fallback' cannot be used together");
  }
  options.fallback = [&call, fallback](std::string_view escape) {
    const Sequence result = fallback->front().as<Function>()(call.context, Item::string(escape));
    return std::string(converted(result, Type::string, "fallback").as_text());
  };
  return options;
}

JsonOptions value_options(const Call& call) {
  return options_of(call, Duplicates::use_first, Duplicates::use_last);
}

Sequence parse_json(Call& call) {
  const JsonOptions options = value_options(call);
  return call[0].empty() ? Item() : json_to_value(call.text(0), options);
}

/// A file may hold control characters, which stand for their escapes.
std::string with_controls_escaped(std::string text) {
  const auto is_forbidden = [](char c) {
    return c != 0 && !is_xml_character(static_cast<unsigned char>(c));
  };
  if (std::ranges::none_of(text, is_forbidden)) {
    return text;
  }
  std::string escaped;
  for (const char c : text) {
    escaped += is_forbidden(c) ? json_escape(static_cast<char32_t>(c)) : std::string(1, c);
  }
  return escaped;
}

Sequence json_doc(Call& call) {
  const JsonOptions options = value_options(call);
  if (call[0].empty()) {
    return {};
  }
  Source::Resource resource = resource_argument(call);
  if (resource.encoding.empty()) {
    resource.encoding = detect_encoding(resource.bytes).encoding;
  }
  return json_to_value(
      with_controls_escaped(decode_text(std::move(resource.bytes), resource.encoding)), options);
}

Sequence json_to_xml(Call& call) {
  const JsonOptions options = options_of(call, Duplicates::retain, Duplicates::retain);
  if (boolean_option(call, "validate")) {
    raise("FOJS0004", "the option 'validate' needs schema awareness, which is not supported");
  }
  if (call[0].empty()) {
    return {};
  }
  return root_of(json_to_xml(call.text(0), options, call.statics.base_uri));
}

Sequence xml_to_json(Call& call) {
  const bool indent = boolean_option(call, "indent");
  return call[0].empty() ? Item() : Item::string(xml_to_json(call.item(0).as_node(), indent));
}

constexpr Builtin functions[] = {
    {"fn:parse-json(xs:string?) as item()?", parse_json},
    {"fn:parse-json(xs:string?, map(*)) as item()?", parse_json, Uses::functions},
    {"fn:json-doc(xs:string?[, map(*)]) as item()?", json_doc, Uses::data},
    {"fn:json-to-xml(xs:string?) as document-node()?", json_to_xml, Uses::new_nodes},
    {"fn:json-to-xml(xs:string?, map(*)) as document-node()?", json_to_xml, Uses::functions},
    {"fn:xml-to-json(node()?[, map(*)]) as xs:string?", xml_to_json},
};

}  // namespace

Family json_functions() {
  return functions;
}

}  // namespace pando
