#include "xquery/model/normalization.hpp"

#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>

#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// Runs one of ICU's conversions from UTF-8 to UTF-8.
std::string convert(std::string_view text,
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
  return result;
}

const icu::Normalizer2* normalizer_for(Normalization form, UErrorCode& status) {
  switch (form) {
    case Normalization::nfd: return icu::Normalizer2::getNFDInstance(status);
    case Normalization::nfkc: return icu::Normalizer2::getNFKCInstance(status);
    case Normalization::nfkd: return icu::Normalizer2::getNFKDInstance(status);
    default: return icu::Normalizer2::getNFCInstance(status);
  }
}

}  // namespace

std::optional<Normalization> normalization_named(std::string_view name) {
  static constexpr std::string_view names[] = {"nfc", "nfd", "nfkc", "nfkd", "fully-normalized"};
  const auto* const found = std::ranges::find(names, ascii_lower_case(name));
  if (found == std::end(names)) {
    return std::nullopt;
  }
  return static_cast<Normalization>(found - std::begin(names));
}

std::string normalize(std::string_view text, Normalization form) {
  return convert(text, [&](icu::StringPiece in, icu::ByteSink& out, UErrorCode& status) {
    const icu::Normalizer2* const normalizer = normalizer_for(form, status);
    if (normalizer == nullptr || text.empty()) {
      return;
    }
    std::size_t at = 0;
    if (form == Normalization::fully_normalized &&
        !normalizer->hasBoundaryBefore(static_cast<UChar32>(next_character(text, at)))) {
      out.Append(" ", 1);
    }
    normalizer->normalizeUTF8(/*options=*/0, in, out, /*edits=*/nullptr, status);
  });
}

std::string to_upper_case(std::string_view text) {
  return convert(text, [](icu::StringPiece in, icu::ByteSink& out, UErrorCode& status) {
    icu::CaseMap::utf8ToUpper(/*locale=*/"", /*options=*/0, in, out, /*edits=*/nullptr, status);
  });
}

std::string to_lower_case(std::string_view text) {
  return convert(text, [](icu::StringPiece in, icu::ByteSink& out, UErrorCode& status) {
    icu::CaseMap::utf8ToLower(/*locale=*/"", /*options=*/0, in, out, /*edits=*/nullptr, status);
  });
}

}  // namespace pando
