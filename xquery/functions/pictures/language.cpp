#include "xquery/functions/pictures/language.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include <unicode/dtfmtsym.h>
#include <unicode/rbnf.h>
#include <unicode/uchar.h>

#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using icu::DateFormatSymbols;
using icu::RuleBasedNumberFormat;
using icu::UnicodeString;

constexpr std::size_t longest_tag = 64;
constexpr std::size_t languages_kept = 16;

std::string to_utf8(const UnicodeString& text) {
  std::string bytes;
  return text.toUTF8String(bytes);
}

void check(UErrorCode status) {
  if (U_FAILURE(status)) {
    raise("FOER0000", "ICU cannot give the words of a language: {}", u_errorName(status));
  }
}

/// Nothing unless ICU has the language. It would fall back on the locale of the process, and peers
/// would then differ.
std::optional<icu::Locale> known_locale(std::string_view tag) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Locale wanted = icu::Locale::forLanguageTag(std::string(tag), status);
  std::int32_t count = 0;
  const icu::Locale* available = icu::Locale::getAvailableLocales(count);
  const icu::Locale bare(wanted.getLanguage());
  if (U_FAILURE(status) || std::find(available, available + count, bare) == available + count) {
    return std::nullopt;
  }
  return icu::Locale(wanted.getLanguage(), wanted.getCountry());
}

/// English rules stand in where a language has none.
std::unique_ptr<RuleBasedNumberFormat> load_rules(icu::URBNFRuleSetTag kind,
                                                  const icu::Locale& locale) {
  UErrorCode status = U_ZERO_ERROR;
  auto rules = std::make_unique<RuleBasedNumberFormat>(kind, locale, status);
  const icu::Locale found = rules->getLocale(ULOC_VALID_LOCALE, status);
  if (U_FAILURE(status) || std::string_view(found.getLanguage()) != locale.getLanguage()) {
    status = U_ZERO_ERROR;
    rules = std::make_unique<RuleBasedNumberFormat>(kind, icu::Locale::getEnglish(), status);
  }
  check(status);
  return rules;
}

/// The rule sets that give this form, the most usual first.
std::vector<UnicodeString> rule_sets_for(const RuleBasedNumberFormat& rules,
                                         const NumberForm& form) {
  const std::string kind = form.ordinal ? "%spellout-ordinal" : "%spellout-cardinal";
  const std::string plain = form.ordinal ? kind : "%spellout-numbering";
  const std::string preferred[] = {form.variation, plain + "-verbose", plain, kind + "-masculine"};
  std::multimap<std::ptrdiff_t, UnicodeString> ranked;
  for (std::int32_t i = 0; i < rules.getNumberOfRuleSetNames(); ++i) {
    const std::string name = to_utf8(rules.getRuleSetName(i));
    const std::string* rank = std::ranges::find(preferred, name);
    if (rank != std::end(preferred) || name.starts_with(kind)) {
      ranked.emplace(rank - preferred, rules.getRuleSetName(i));
    }
  }
  std::vector<UnicodeString> names;
  for (const auto& [rank, name] : ranked) {
    names.push_back(name);
  }
  if (names.empty()) {
    names.push_back(rules.getDefaultRuleSetName());
  }
  return names;
}

std::string spell(const RuleBasedNumberFormat& rules, std::int64_t number,
                  const UnicodeString& rule_set) {
  UnicodeString words;
  icu::FieldPosition position;
  UErrorCode status = U_ZERO_ERROR;
  rules.format(number, rule_set, words, position, status);
  check(status);
  // CLDR marks where long words may break, and puts commas between thousands.
  return to_utf8(words.findAndReplace(u"\u00AD", u"").findAndReplace(u", ", u" "));
}

/// A capital at the start of each word, except for the "and" in English numbers.
UnicodeString capitalized(const UnicodeString& lowered) {
  UnicodeString result;
  bool word_start = true;
  for (std::int32_t at = 0; at < lowered.length(); at = lowered.moveIndex32(at, 1)) {
    const UChar32 c = lowered.char32At(at);
    const bool conjunction = lowered.tempSubString(at).startsWith(u"and ");
    result.append(word_start && !conjunction ? u_totitle(c) : c);
    word_start = c == ' ' || c == '-' || c == '.';
  }
  return result;
}

}  // namespace

/// Each part is loaded on first use, since each takes longer than most queries.
struct Language::Data {
  const icu::Locale& locale() {
    if (!resolved_locale) {
      const std::optional<icu::Locale> known = tag == default_tag ? english : known_locale(tag);
      resolved_locale = known.value_or(english);
      fallback = !known;
    }
    return *resolved_locale;
  }

  const RuleBasedNumberFormat& rules(icu::URBNFRuleSetTag kind) {
    std::unique_ptr<RuleBasedNumberFormat>& loaded = rules_by_kind[kind];
    if (!loaded) {
      loaded = load_rules(kind, locale());
    }
    return *loaded;
  }

  const DateFormatSymbols& symbols() {
    if (!loaded_symbols) {
      UErrorCode status = U_ZERO_ERROR;
      auto loaded = std::make_unique<DateFormatSymbols>(locale(), status);
      check(status);
      loaded_symbols = std::move(loaded);
    }
    return *loaded_symbols;
  }

  const icu::Locale english{"en"};
  std::string tag;
  bool fallback = false;
  std::optional<icu::Locale> resolved_locale;
  std::map<icu::URBNFRuleSetTag, std::unique_ptr<RuleBasedNumberFormat>> rules_by_kind;
  std::unique_ptr<DateFormatSymbols> loaded_symbols;
};

std::shared_ptr<const Language> Language::find(std::string_view tag) {
  thread_local std::map<std::string, std::shared_ptr<const Language>, std::less<>> kept;
  tag = tag.empty() ? default_tag : trim(tag).substr(0, longest_tag);
  if (const auto found = kept.find(tag); found != kept.end()) {
    return found->second;
  }
  if (kept.size() == languages_kept) {
    kept.clear();
  }
  return kept.emplace(tag, std::make_shared<Language>(tag)).first->second;
}

Language::Language(std::string_view tag) : data_(std::make_unique<Data>()) {
  data_->tag = tag;
}

Language::~Language() = default;

bool Language::is_fallback() const {
  data_->locale();
  return data_->fallback;
}

std::string Language::words(std::int64_t number, const NumberForm& form) const {
  const RuleBasedNumberFormat& rules = data_->rules(icu::URBNF_SPELLOUT);
  const std::vector<UnicodeString> rule_sets = rule_sets_for(rules, form);
  if (form.variation.starts_with('-')) {
    for (const UnicodeString& rule_set : rule_sets) {
      std::string spelled = spell(rules, number, rule_set);
      if (spelled.ends_with(form.variation.substr(1))) {
        return spelled;
      }
    }
  }
  return spell(rules, number, rule_sets.front());
}

std::string Language::ordinal_suffix(std::int64_t number) const {
  UnicodeString ordinal;
  data_->rules(icu::URBNF_ORDINAL).format(number, ordinal);
  std::int32_t end_of_digits = ordinal.length();
  while (end_of_digits > 0 && !u_isdigit(ordinal.char32At(end_of_digits - 1))) {
    --end_of_digits;
  }
  return to_utf8(ordinal.tempSubString(end_of_digits));
}

CalendarName Language::month(int month) const {
  const auto name = [&](DateFormatSymbols::DtWidthType width) {
    std::int32_t count = 0;
    return to_utf8(data_->symbols().getMonths(count, DateFormatSymbols::FORMAT, width)[month - 1]);
  };
  return {name(DateFormatSymbols::WIDE), name(DateFormatSymbols::ABBREVIATED)};
}

CalendarName Language::weekday(int day) const {
  const auto name = [&](DateFormatSymbols::DtWidthType width) {
    std::int32_t count = 0;
    const auto* names = data_->symbols().getWeekdays(count, DateFormatSymbols::FORMAT, width);
    return to_utf8(names[UCAL_SUNDAY + day % 7]);
  };
  return {name(DateFormatSymbols::WIDE), name(DateFormatSymbols::ABBREVIATED)};
}

CalendarName Language::half_day(bool afternoon) const {
  std::int32_t count = 0;
  return {to_utf8(data_->symbols().getAmPmStrings(count)[afternoon ? 1 : 0])};
}

CalendarName Language::era(bool current) const {
  std::int32_t count = 0;
  const UnicodeString* eras = data_->symbols().getEras(count);
  return {to_utf8(eras[current ? count - 1 : 0])};
}

std::string Language::in_case(std::string_view text, LetterCase letter_case) const {
  UnicodeString wide = UnicodeString::fromUTF8(text);
  switch (letter_case) {
    case LetterCase::upper: return to_utf8(wide.toUpper(data_->locale()));
    case LetterCase::lower: return to_utf8(wide.toLower(data_->locale()));
    default: return to_utf8(capitalized(wide.toLower(data_->locale())));
  }
}

}  // namespace pando
