#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The lexical forms of xs:hexBinary and xs:base64Binary.
namespace pando {

/// The bytes; nothing if the text is not such a form.
std::optional<std::string> parse_hex(std::string_view text);
/// Whitespace may stand anywhere.
std::optional<std::string> parse_base64(std::string_view text);

/// In upper case.
void append_hex(std::string& out, std::string_view bytes);
void append_base64(std::string& out, std::string_view bytes);

}  // namespace pando
