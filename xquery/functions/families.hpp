#pragma once

#include "xquery/functions/builtin.hpp"

/// The families of built-in functions, one for each file of this folder. A new family gets a line
/// here and a line in library.cpp.
namespace pando {

Family boolean_functions();

}  // namespace pando
