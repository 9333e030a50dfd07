#include "tests/conformance/qt3/dependencies.hpp"

#include <sstream>

#include <fmt/core.h>

#include "tests/conformance/catalog_file.hpp"

namespace pando::conformance {
namespace {

struct Claim {
  std::string_view type;
  std::string_view values;
};

/// All that Pando claims to be. Among the features it lacks are schemaImport, schemaValidation,
/// typedData, schema-location-hint, staticTyping, namespace-axis, xpath-1.0-compatibility,
/// fn-transform-XSLT, fn-transform-XSLT30 and remote_http.
constexpr Claim claims[] = {
    {"spec", "XQ10+ XQ30+ XQ31+ XQ31"},
    {"xml-version", "1.0 1.0:5+"},
    {"xsd-version", "1.1"},
    {"feature", "higherOrderFunctions moduleImport serialization fn-load-xquery-module"},
    {"feature", "infoset-dtd arbitraryPrecisionDecimal olson-timezone fn-format-integer-CLDR"},
    {"feature", "non_unicode_codepoint_collation simple-uca-fallback advanced-uca-fallback"},
    {"feature", "collection-stability directory-as-collection-uri non_empty_sequence_collection"},
    {"collection-stability", "true"},
    {"directory-as-collection-uri", "true"},
    {"limits", "year_lt_0 big_integer"},
    {"calendar", "AD ISO"},
    {"default-language", "en"},
    {"language", "en de fr it"},
    {"format-integer-sequence", "Α α ١ ① ⑴ ⒈ 一"},
    {"unicode-version", "15.0"},
    {"unicode-normalization-form", "NFC NFD NFKC NFKD FULLY-NORMALIZED"},
};

/// The words of `alternatives` are alternatives: one is enough.
bool is_claimed(std::string_view type, const std::string& alternatives) {
  std::istringstream words(alternatives);
  for (std::string word; words >> word;) {
    for (const Claim& claim : claims) {
      if (claim.type == type &&
          fmt::format(" {} ", claim.values).find(' ' + word + ' ') != std::string::npos) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

std::optional<std::string> unmet_dependency(Node owner) {
  for (const Node dependency : elements(owner, "dependency")) {
    const std::string type = attribute(dependency, "type");
    const std::string value = attribute(dependency, "value");
    const bool wanted = attribute(dependency, "satisfied") != "false";
    if (is_claimed(type, value) == wanted) {
      continue;
    }
    if (type == "spec") {
      return value.find("XQ") == std::string::npos ? "spec: XPath only" : "spec: an earlier XQuery";
    }
    return fmt::format("{}: {}{}", type, wanted ? "" : "a processor without ", value);
  }
  return std::nullopt;
}

}  // namespace pando::conformance
