#pragma once

#include <algorithm>
#include <string>
#include <string_view>

/// The case of ASCII letters, whatever the locale. Other characters stay as they are.
namespace pando {

constexpr char ascii_lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}
constexpr char ascii_upper(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}
constexpr bool is_ascii_letter(char c) {
  return ascii_lower(c) != ascii_upper(c);
}

inline std::string ascii_lower_case(std::string_view text) {
  std::string lowered(text);
  std::ranges::transform(lowered, lowered.begin(), ascii_lower);
  return lowered;
}

}  // namespace pando
