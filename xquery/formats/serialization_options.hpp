#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "xquery/model/item.hpp"

namespace pando {

enum class OutputMethod : std::uint8_t { xml, xhtml, html, text, json, adaptive, csv };
inline constexpr std::string_view output_method_names[] = {"xml",  "xhtml",    "html", "text",
                                                           "json", "adaptive", "csv"};

/// The parameters of XSLT and XQuery Serialization 3.1, section 3, and those of the csv method.
struct SerializationOptions {
  OutputMethod method = OutputMethod::xml;
  bool allow_duplicate_names = false;
  std::optional<bool> byte_order_mark;
  std::vector<QName> cdata_section_elements;
  std::optional<std::string> doctype_public;
  std::optional<std::string> doctype_system;
  std::string encoding = "UTF-8";
  bool escape_uri_attributes = true;
  std::optional<double> html_version;
  bool include_content_type = true;
  bool indent = false;
  std::optional<std::string> item_separator;
  OutputMethod json_node_output_method = OutputMethod::xml;
  std::optional<std::string> media_type;
  std::string normalization_form = "none";
  bool omit_xml_declaration = true;
  std::optional<bool> standalone;
  std::vector<QName> suppress_indentation;
  bool undeclare_prefixes = false;
  std::map<char32_t, std::string> character_map;
  std::optional<std::string> version;

  /// `csv-raw`: leave text cells that a spreadsheet would run as formulas as they are. A prolog
  /// sets it as `pando:csv-raw`.
  bool csv_raw = false;
  /// `csv-header`: start with a row of the first map's keys. A prolog sets it as
  /// `pando:csv-header`.
  bool csv_header = false;

  /// The names of the parameters that were set, rather than left at their defaults.
  std::set<std::string, std::less<>> given;

  /// By default there is no XML declaration, unless `standalone` needs one.
  bool omits_declaration() const {
    return omit_xml_declaration && (!standalone || given.contains("omit-xml-declaration"));
  }

  /// Whether `declare option output:NAME` may set this name; if not, that is XQST0109. It is true
  /// of `parameter-document`, which the caller loads and passes to `from_element`.
  static bool is_declarable(std::string_view name);

  /// Sets one parameter from its text, as a prolog or a flag gives it. `namespaces` resolves the
  /// prefixes of element names, later bindings first. Raises SEPM0016 for a bad name or value.
  void set(std::string_view name, std::string_view value,
           std::span<const NamespaceBinding> namespaces = {});
  /// Takes every parameter that `other` was given.
  void override_with(const SerializationOptions& other);

  /// From an `output:serialization-parameters` element (Serialization 3.1).
  static SerializationOptions from_element(Node element);
  /// From the map that fn:serialize takes (Functions and Operators 14.7.3).
  static SerializationOptions from_map(const Item& map);
};

}  // namespace pando
