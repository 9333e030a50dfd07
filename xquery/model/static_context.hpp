#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "xquery/model/qname.hpp"

namespace pando {

class Collation;

/// The URI in the last binding of a prefix.
std::optional<std::string_view> binding_in(std::span<const NamespaceBinding> bindings,
                                           std::string_view prefix);

/// The properties that `declare decimal-format` sets.
struct DecimalFormat {
  QName name;  // none for the default format
  char32_t decimal_separator = '.';
  char32_t grouping_separator = ',';
  char32_t exponent_separator = 'e';
  char32_t minus_sign = '-';
  char32_t percent = '%';
  char32_t per_mille = U'‰';
  char32_t zero_digit = '0';
  char32_t digit = '#';
  char32_t pattern_separator = ';';
  std::string infinity = "Infinity";
  std::string nan = "NaN";
};

/// The part of the static context (XQuery 2.1.1) that is still needed while a query runs.
struct StaticContext {
  /// Later bindings hide earlier ones. The empty prefix is the default element namespace.
  std::vector<NamespaceBinding> namespaces;
  /// Empty if absent.
  std::string base_uri;
  /// Null for the codepoint collation, here and wherever a collation is passed.
  std::shared_ptr<const Collation> default_collation;
  std::vector<DecimalFormat> decimal_formats;
  bool construction_preserve = false;
  bool copy_namespaces_preserve = true;
  bool copy_namespaces_inherit = true;

  /// Nothing for an unbound prefix; the empty prefix is always bound, if only to "".
  std::optional<std::string_view> namespace_for(std::string_view prefix) const;
};

}  // namespace pando
