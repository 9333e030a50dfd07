#pragma once

#include <string>

#include "xquery/series/points.hpp"

/// Points as they are stored and sent, to the bit. docs/series.md has the format.
namespace pando::series {

std::string encode(const Points& points);
/// Throws Malformed.
Points decode_points(std::string_view bytes);

}  // namespace pando::series
