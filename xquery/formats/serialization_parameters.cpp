#include "xquery/formats/serialization_parameters.hpp"

#include <algorithm>

namespace pando {

namespace {

using Options = SerializationOptions;

constexpr SerializationParameter parameters[] = {
    {"allow-duplicate-names", &Options::allow_duplicate_names},
    {"byte-order-mark", &Options::byte_order_mark},
    {"cdata-section-elements", &Options::cdata_section_elements},
    {"csv-header", &Options::csv_header},
    {"csv-raw", &Options::csv_raw},
    {"doctype-public", &Options::doctype_public},
    {"doctype-system", &Options::doctype_system},
    {"encoding", &Options::encoding},
    {"escape-uri-attributes", &Options::escape_uri_attributes},
    {"html-version", &Options::html_version},
    {"include-content-type", &Options::include_content_type},
    {"indent", &Options::indent},
    {"item-separator", &Options::item_separator},
    {"json-node-output-method", &Options::json_node_output_method},
    {"media-type", &Options::media_type},
    {"method", &Options::method},
    {"normalization-form", &Options::normalization_form},
    {"omit-xml-declaration", &Options::omit_xml_declaration},
    {"standalone", &Options::standalone},
    {"suppress-indentation", &Options::suppress_indentation},
    {"undeclare-prefixes", &Options::undeclare_prefixes},
    {"use-character-maps", &Options::character_map},
    {"version", &Options::version},
};

}  // namespace

std::span<const SerializationParameter> serialization_parameters() {
  return parameters;
}

const SerializationParameter* find_parameter(std::string_view name) {
  const auto* const found = std::ranges::find(parameters, name, &SerializationParameter::name);
  return found == std::end(parameters) ? nullptr : found;
}

}  // namespace pando
