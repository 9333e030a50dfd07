#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pando {

/// How a DTD or an external entity is identified.
struct ExternalId {
  std::string public_id;
  std::string system_id;
  bool operator==(const ExternalId&) const = default;
};

/// What the start of a document says about its DTD, which decides the cheapest way to scan it.
struct XmlProlog {
  enum class Doctype : std::uint8_t {
    /// No declarations at all.
    none,
    /// Only an external subset.
    external,
    /// An internal subset, or anything that a quick look cannot be sure of.
    other,
  };

  Doctype doctype = Doctype::other;
  ExternalId dtd;
};

XmlProlog inspect_prolog(std::u16string_view start);

/// Raises FODC0002 for a start that is a common mistake, and which Xerces would explain poorly.
void check_document_start(std::u16string_view start, const std::string& file);

}  // namespace pando
