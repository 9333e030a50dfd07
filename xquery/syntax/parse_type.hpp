#pragma once

#include <string_view>

#include "xquery/model/sequence_type.hpp"

namespace pando {

/// Parses a sequence type such as `map(xs:string, node()*)?`, with the predeclared prefixes.
SequenceType parse_sequence_type(std::string_view text);

}  // namespace pando
