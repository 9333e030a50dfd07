#pragma once

#include <optional>
#include <string>
#include <vector>

namespace pando {

namespace limits {
/// The longest picture of a format function, and the greatest width that it may ask for.
inline constexpr std::size_t picture_characters = 100'000;
}  // namespace limits

/// The characters of a picture. Raises XPDY0130 if there are too many.
std::u32string picture_characters(std::string_view picture);

/// A run of digit signs with its grouping separators, such as `#,##0`.
struct DigitPattern {
  struct Separator {
    /// How many digits stand to its right.
    std::size_t position;
    char32_t character;
  };

  char32_t zero = '0';
  std::size_t mandatory = 0;
  std::size_t optional = 0;
  /// From right to left.
  std::vector<Separator> separators;

  /// Reads a decimal-digit-pattern (Functions and Operators 4.6.1); nothing if it is not one.
  static std::optional<DigitPattern> parse(std::u32string_view token);

  std::size_t signs() const { return mandatory + optional; }
  /// Pads ASCII digits, moves them to the pattern's family, and groups them. Separators at regular
  /// intervals go on to the left for as long as the digits do.
  std::u32string apply(std::string_view digits) const;
};

/// Whether it has a digit of any family.
bool has_digit(std::u32string_view token);

}  // namespace pando
