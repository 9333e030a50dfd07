#pragma once

#include <string_view>

#include "xquery/formats/serialization_options.hpp"

/// What the html and xhtml methods know of HTML. All names are in lower case.
namespace pando {

inline constexpr std::string_view xhtml_namespace = "http://www.w3.org/1999/xhtml";

/// Whether the requested HTML version is 5. Raises SESU0013 for one that is not supported.
bool is_html5(const SerializationOptions& options);

/// XHTML, SVG and MathML, whose elements HTML5 writes with no prefix.
bool is_html5_namespace(std::string_view uri);
/// Elements that have no content and no end tag.
bool is_void_element(std::string_view name, bool html5);
/// Elements next to which added whitespace would show.
bool is_inline_element(std::string_view name);
/// Elements within which it would.
bool is_preformatted_element(std::string_view name);
/// Elements whose content is not escaped.
bool is_raw_text_element(std::string_view name);
bool is_uri_attribute(std::string_view element, std::string_view attribute);
bool is_boolean_attribute(std::string_view name);

}  // namespace pando
