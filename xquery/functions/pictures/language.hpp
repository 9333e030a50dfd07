#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace pando {

enum class LetterCase : std::uint8_t { lower, upper, title };

/// The `c` or `o(...)` of a format modifier.
struct NumberForm {
  bool ordinal = false;
  /// An ending such as `-er`, or the name of a CLDR rule set such as `%spellout-ordinal-feminine`.
  std::string variation;
};

struct CalendarName {
  std::string full;
  std::string abbreviated;
};

/// The words of a natural language, from the CLDR data in ICU. An object belongs to the thread
/// that found it.
class Language {
public:
  static constexpr std::string_view default_tag = "en";

  /// English stands in for a language that is unknown, and for the empty tag.
  static std::shared_ptr<const Language> find(std::string_view tag);

  explicit Language(std::string_view tag);
  ~Language();

  /// Whether this is English in place of what was asked for.
  bool is_fallback() const;

  std::string words(std::int64_t number, const NumberForm& form) const;
  /// What follows the digits of an ordinal number, such as `nd`.
  std::string ordinal_suffix(std::int64_t number) const;
  /// From 1 for January, and from 1 for Monday.
  CalendarName month(int month) const;
  CalendarName weekday(int day) const;
  CalendarName half_day(bool afternoon) const;
  CalendarName era(bool current) const;

  std::string in_case(std::string_view text, LetterCase letter_case) const;

private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace pando
