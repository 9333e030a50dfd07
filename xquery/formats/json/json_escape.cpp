#include "xquery/formats/json/json_escape.hpp"

#include <fmt/core.h>

namespace pando {
namespace {

constexpr std::string_view characters = "\"\\/\b\f\n\r\t";
constexpr std::string_view letters = "\"\\/bfnrt";

}  // namespace

std::string json_escape(char32_t c) {
  if (c > 0xFFFF) {
    return json_escape(0xD7C0 + (c >> 10)) + json_escape(0xDC00 + (c & 0x3FF));
  }
  const std::size_t at = c < 0x80 ? characters.find(static_cast<char>(c)) : std::string_view::npos;
  return at == std::string_view::npos ? fmt::format("\\u{:04X}", std::uint32_t{c})
                                      : std::string{'\\', letters[at]};
}

char json_unescape(char letter) {
  const std::size_t at = letters.find(letter);
  return at == std::string_view::npos ? '\0' : characters[at];
}

}  // namespace pando
