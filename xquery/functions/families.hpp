#pragma once

#include "xquery/functions/builtin.hpp"

/// The families of built-in functions, one for each file of this folder. A new family gets a line
/// here and a line in library.cpp.
namespace pando {

Family array_functions();
Family boolean_functions();
Family deep_equal_functions();
Family diagnostic_functions();
Family higher_order_functions();
Family identifier_functions();
Family map_functions();
Family node_functions();
Family qname_functions();
Family resource_functions();
Family sequence_functions();
Family sorting_functions();
Family string_form_functions();
Family string_functions();
Family string_pattern_functions();
Family string_search_functions();
Family uri_functions();

}  // namespace pando
