#pragma once

#include <string>

namespace pando {

/// The backslash and the control characters.
constexpr bool is_json_special(char32_t c) {
  return c < ' ' || c == '\\' || (c >= 0x7F && c <= 0x9F);
}

/// Those, and the quote and the solidus: what is escaped in JSON output.
constexpr bool is_escaped_in_output(char32_t c) {
  return is_json_special(c) || c == '"' || c == '/';
}

/// The shortest escape of a character: `\n`, `\u00E9`, or a pair of surrogates.
std::string json_escape(char32_t c);

/// The character that a backslash and this letter stand for; 0 if none.
char json_unescape(char letter);

}  // namespace pando
