// Case and Unicode normalization (Functions and Operators 5.4.6 to 5.4.8). ICU does all but ASCII.

#include <algorithm>

#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>

#include "xquery/functions/families.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) {
    bits |= static_cast<unsigned char>(c);
  }
  return bits < 0x80;
}

/// Changes the case of the letters from `first` to `first + 25`.
std::string flip_ascii_case(std::string_view text, char first) {
  std::string flipped(text);
  for (char& c : flipped) {
    c = static_cast<char>(static_cast<unsigned char>(c - first) < 26 ? c ^ 0x20 : c);
  }
  return flipped;
}

/// Runs one of ICU's conversions from UTF-8 to UTF-8.
Item convert(std::string_view text,
             Callback<void(icu::StringPiece, icu::ByteSink&, UErrorCode&)> conversion) {
  // ICU counts in 32 bits, and NFKC makes a text up to 11 times as long.
  constexpr std::size_t largest = INT32_MAX / 11;
  if (text.size() > largest) {
    raise("XPDY0130", "a string of {} bytes is too long to convert; the limit is {}", text.size(),
          largest);
  }
  MemoryBudget::require(text.size());
  const auto size = static_cast<std::int32_t>(text.size());
  std::string result;
  icu::StringByteSink<std::string> sink(&result, size);
  UErrorCode status = U_ZERO_ERROR;
  conversion({text.data(), size}, sink, status);
  if (U_FAILURE(status)) {
    raise("XPDY0130", "cannot convert '{}': {}", excerpt(text), u_errorName(status));
  }
  return Item::string(result);
}

template <char first_letter, auto map_case>
Sequence change_case(Call& call) {
  const std::string_view text = call.text(0);
  if (is_ascii(text)) {
    return Item::string(flip_ascii_case(text, first_letter));
  }
  return convert(text, [](icu::StringPiece in, icu::ByteSink& out, UErrorCode& status) {
    map_case(/*locale=*/"", /*options=*/0, in, out, /*edits=*/nullptr, status);
  });
}

using CaseMapping = void (*)(const char*, std::uint32_t, icu::StringPiece, icu::ByteSink&,
                             icu::Edits*, UErrorCode&);
constexpr CaseMapping to_upper = icu::CaseMap::utf8ToUpper;
constexpr CaseMapping to_lower = icu::CaseMap::utf8ToLower;

constexpr std::string_view fully_normalized = "FULLY-NORMALIZED";

const icu::Normalizer2& normalizer_for(std::string_view form) {
  using Factory = const icu::Normalizer2* (*)(UErrorCode&);
  constexpr std::pair<std::string_view, Factory> forms[] = {
      {"NFC", icu::Normalizer2::getNFCInstance},
      {"NFD", icu::Normalizer2::getNFDInstance},
      {"NFKC", icu::Normalizer2::getNFKCInstance},
      {"NFKD", icu::Normalizer2::getNFKDInstance},
      {fully_normalized, icu::Normalizer2::getNFCInstance},
  };
  for (const auto& [name, factory] : forms) {
    UErrorCode status = U_ZERO_ERROR;
    if (const icu::Normalizer2* normalizer = name == form ? factory(status) : nullptr) {
      return *normalizer;
    }
  }
  raise("FOCH0003", "'{}' is not a Unicode normalization form", excerpt(form));
}

Sequence normalize_unicode(Call& call) {
  const std::string_view text = call.text(0);
  const std::string form = call.arity() > 1 ? flip_ascii_case(trim(call.text(1)), 'a') : "NFC";
  const icu::Normalizer2* normalizer = form.empty() ? nullptr : &normalizer_for(form);
  if (!normalizer || is_ascii(text)) {
    return call.item(0).substring(text);
  }
  return convert(text, [&](icu::StringPiece in, icu::ByteSink& out, UErrorCode& status) {
    // Fully normalized text does not start with a character that would combine with one before it.
    std::size_t at = 0;
    if (form == fully_normalized &&
        !normalizer->hasBoundaryBefore(static_cast<UChar32>(next_character(text, at)))) {
      out.Append(" ", 1);
    }
    normalizer->normalizeUTF8(/*options=*/0, in, out, /*edits=*/nullptr, status);
  });
}

constexpr Builtin functions[] = {
    {"fn:upper-case(xs:string?) as xs:string", change_case<'a', to_upper>},
    {"fn:lower-case(xs:string?) as xs:string", change_case<'A', to_lower>},
    {"fn:normalize-unicode(xs:string?[, xs:string]) as xs:string", normalize_unicode},
};

}  // namespace

Family string_form_functions() {
  return functions;
}

}  // namespace pando
