#pragma once

#include <string>

namespace pando {

/// The backslash and the control characters, which every writer of JSON strings here escapes.
constexpr bool is_json_special(char32_t c) {
  return c < ' ' || c == '\\' || (c >= 0x7F && c <= 0x9F);
}

/// The shortest escape of a character: `\n`, `\u00E9`, or a pair of surrogates.
std::string json_escape(char32_t c);

/// The character that a backslash and this letter stand for; 0 if none.
char json_unescape(char letter);

}  // namespace pando
