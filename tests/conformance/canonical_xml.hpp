#pragma once

#include <string>
#include <string_view>

namespace pando::conformance {

enum class Prefixes : bool { compared, ignored };

/// An XML document or fragment in a form that is equal exactly where Canonical XML (with comments)
/// is. With prefixes ignored, names are expanded and namespace declarations are left out.
/// Throws an Error if `xml` is not well formed.
std::string canonical_xml(std::string_view xml, Prefixes prefixes = Prefixes::compared);

/// Whether a serialized result is the XML that a suite expects. White space around `expected` does
/// not count where it would lie outside a document's markup.
bool same_xml(std::string_view actual, std::string_view expected,
              Prefixes prefixes = Prefixes::compared);

}  // namespace pando::conformance
