#pragma once

#include "xquery/functions/builtin.hpp"

/// The families of built-in functions. A new one gets a file, a line here and a line in
/// library.cpp.
namespace pando {

Family aggregate_functions();
Family array_functions();
Family boolean_functions();
Family collation_functions();
Family context_functions();
Family date_functions();
Family deep_equal_functions();
Family diagnostic_functions();
Family duration_functions();
Family formatting_functions();
Family higher_order_functions();
Family identifier_functions();
Family json_functions();
Family keyword_functions();
Family map_functions();
Family math_functions();
Family module_functions();
Family node_functions();
Family number_functions();
Family qname_functions();
Family random_functions();
Family replica_functions();
Family resource_functions();
Family sequence_functions();
Family series_functions();
Family sorting_functions();
Family string_form_functions();
Family string_functions();
Family string_pattern_functions();
Family string_search_functions();
Family update_functions();
Family uri_functions();
Family value_functions();
Family xml_text_functions();

}  // namespace pando
