#pragma once

#include <string>

#include "xquery/model/node.hpp"

namespace pando {

/// fn:xml-to-json, of a document or an element. Raises FOJS0006 for XML that does not stand for
/// JSON, and FOJS0007 for a malformed escape.
std::string xml_to_json(Node node, bool indent);

}  // namespace pando
