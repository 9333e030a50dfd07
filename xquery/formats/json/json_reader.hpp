#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "xquery/model/sequence.hpp"

/// JSON as maps and arrays, or as XML (Functions and Operators 17.5).
namespace pando {

struct JsonOptions {
  /// What becomes of a name that an object has twice. `retain` is for XML, `use_last` for maps.
  enum class Duplicates : std::uint8_t { reject, use_first, use_last, retain };

  Duplicates duplicates = Duplicates::use_first;
  /// Whether special characters are left as JSON escapes.
  bool escape = false;
  /// Given the escape of a character that XML does not allow, the text to use. U+FFFD if not set.
  std::function<std::string(std::string_view escape)> fallback;
};

/// fn:parse-json. "No item" for null.
Item json_to_value(std::string_view text, const JsonOptions& options = {});
/// fn:json-to-xml.
TableRef json_to_xml(std::string_view text, const JsonOptions& options,
                     const std::string& base_uri);

}  // namespace pando
