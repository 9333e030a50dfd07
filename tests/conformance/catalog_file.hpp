#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xquery/model/node.hpp"

/// Reading the XML in which the W3C describes its suites, and the files that it names.
namespace pando::conformance {

/// A parsed file whose name and base URI are its file: URI.
TableRef read_catalog_file(const std::string& path);

/// The child elements with this local name, or all of them.
std::vector<Node> elements(Node parent, std::string_view local = {});
/// The first of those, or "no node".
Node element(Node parent, std::string_view local = {});
/// Empty if there is no such attribute.
std::string attribute(Node element, std::string_view name);

/// The path of a file that an element names, relative to the element's own file. Throws if it is
/// missing, and not an Error, which a case might expect.
std::string referenced_path(Node element, std::string_view reference);
std::string read_bytes(const std::string& path);
/// A file of expected results as UTF-8.
std::string read_text(const std::string& path);

}  // namespace pando::conformance
