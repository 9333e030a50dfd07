#include "xquery/functions/regex/character_class.hpp"

#include <algorithm>
#include <vector>

#include <fmt/core.h>
#include <unicode/uchar.h>
#include <unicode/uniset.h>

#include "xquery/model/ascii.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::regex {
namespace {

constexpr char32_t last_character = 0x10FFFF;
constexpr char32_t first_surrogate = 0xD800;
constexpr char32_t last_surrogate = 0xDFFF;

bool is_alphanumeric(char32_t c) {
  return is_digit(c) || (c < 0x80 && is_ascii_letter(static_cast<char>(c)));
}

/// XML Schema 1.1, part 2, G.4.2.2: each letter of a class, then the letters of its categories.
bool is_category(std::string_view name) {
  constexpr std::string_view classes[] = {"Lultmo", "Mnce",  "Ndlo", "Pcdseifo",
                                          "Zslp",   "Smcko", "Ccfon"};
  return !name.empty() && name.size() <= 2 && std::ranges::any_of(classes, [&](std::string_view c) {
    return c[0] == name[0] && (name.size() == 1 || c.find(name[1], 1) != std::string_view::npos);
  });
}

}  // namespace

std::string quoted(char32_t character) {
  return is_alphanumeric(character) ? std::string(1, static_cast<char>(character))
                                    : fmt::format("\\x{{{:X}}}", std::uint32_t{character});
}

void CharacterClass::add_range(char32_t first, char32_t last) {
  write(members_, {first, last});
}

bool CharacterClass::add_escape(char32_t letter) {
  static constexpr CharacterRange spaces[] = {{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}};
  switch (letter) {
    case 's':
    case 'S': write(members_, spaces, letter == 'S'); return true;
    case 'i':
    case 'I': write(exact_members_, name_start_ranges(), letter == 'I'); return true;
    case 'c':
    case 'C': write(exact_members_, name_character_ranges(), letter == 'C'); return true;
    case 'd': members_ += R"(\p{Nd})"; return true;
    case 'D': members_ += R"(\P{Nd})"; return true;
    case 'w': members_ += R"(\p{L}\p{N}\p{M}\p{S})"; return true;
    case 'W': members_ += R"(\p{Z}\p{P}\p{C})"; return true;
    default: return false;
  }
}

bool CharacterClass::add_property(std::string_view name, bool complement) {
  if (!is_category(name)) {
    return name.starts_with("Is") && add_block(name.substr(2), complement);
  }
  const bool has_case = name == "Lu" || name == "Ll" || name == "Lt";
  (has_case ? exact_members_ : members_) += fmt::format("\\{}{{{}}}", complement ? 'P' : 'p', name);
  return true;
}

std::string CharacterClass::atom(bool negated, bool ignore_case) const {
  // PCRE2 has no empty class, but no text holds a surrogate.
  const auto bracketed = [](bool complement, std::string_view members) {
    return fmt::format("[{}{}]", complement ? "^" : "", members.empty() ? "\\p{Cs}" : members);
  };
  if (!ignore_case || exact_members_.empty()) {
    return bracketed(negated, members_ + exact_members_);
  }
  return fmt::format(fmt::runtime(negated ? "(?:(?!{})(?-i:{}))" : "(?>{}|(?-i:{}))"),
                     bracketed(false, members_), bracketed(negated, exact_members_));
}

bool CharacterClass::add_block(std::string_view name, bool complement) {
  if (!std::ranges::all_of(name, [](char c) { return is_alphanumeric(c) || c == '-'; })) {
    return false;
  }
  const std::int32_t block = u_getPropertyValueEnum(UCHAR_BLOCK, std::string(name).c_str());
  if (block <= UBLOCK_NO_BLOCK) {
    return false;
  }
  icu::UnicodeSet characters;
  UErrorCode status = U_ZERO_ERROR;
  characters.applyIntPropertyValue(UCHAR_BLOCK, block, status);
  if (name == "PrivateUse") {
    // This name, from Unicode 3.1, also covers the two private planes.
    characters.add(0xF0000, 0xFFFFD).add(0x100000, 0x10FFFD);
  }
  std::vector<CharacterRange> ranges;
  for (std::int32_t i = 0; i < characters.getRangeCount(); ++i) {
    ranges.push_back({static_cast<char32_t>(characters.getRangeStart(i)),
                      static_cast<char32_t>(characters.getRangeEnd(i))});
  }
  write(exact_members_, ranges, complement);
  return U_SUCCESS(status);
}

void CharacterClass::write(std::string& out, CharacterRange range) {
  // PCRE2 refuses a surrogate as an end of a range.
  const auto is_surrogate = [](char32_t c) { return c >= first_surrogate && c <= last_surrogate; };
  const char32_t first = is_surrogate(range.first) ? last_surrogate + 1 : range.first;
  const char32_t last = is_surrogate(range.last) ? first_surrogate - 1 : range.last;
  if (first <= last) {
    out += first == last ? quoted(first) : quoted(first) + '-' + quoted(last);
  }
}

void CharacterClass::write(std::string& out, std::span<const CharacterRange> sorted,
                           bool complement) {
  char32_t gap = 0;
  for (const CharacterRange range : sorted) {
    if (!complement) {
      write(out, range);
    } else if (gap < range.first) {
      write(out, {gap, range.first - 1});
    }
    gap = range.last + 1;
  }
  if (complement) {
    write(out, {gap, last_character});
  }
}

}  // namespace pando::regex
