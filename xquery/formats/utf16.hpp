#pragma once

#include <string>
#include <string_view>

/// Between the engine's UTF-8 and the UTF-16 of Xerces and ICU. Runs of ASCII go a vector at a
/// time.
namespace pando {

/// Converts from the front of `bytes` to `out`, which has room for one unit a byte, and advances
/// both. It stops before a sequence that is ill-formed or cut short.
void widen(std::string_view& bytes, char16_t*& out);
/// Converts to `out`, which has room for three bytes a unit. Returns the end of what it wrote.
char* narrow(std::u16string_view units, char* out);

std::u16string to_utf16(std::string_view text);
std::string to_utf8(std::u16string_view units);

std::size_t count_line_feeds(std::u16string_view units);

constexpr bool is_high_surrogate(char16_t unit) {
  return (unit & 0xFC00) == 0xD800;
}

}  // namespace pando
