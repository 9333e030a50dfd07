#include "xquery/model/uca_collation.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <vector>

#include <unicode/coleitr.h>
#include <unicode/tblcoll.h>
#include <unicode/uchar.h>
#include <unicode/uscript.h>

#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr std::string_view uca_uri = "http://www.w3.org/2013/collation/UCA";

/// ICU counts in 32 bits, and a sort key is several times as long as its text.
constexpr std::size_t longest_text = std::size_t{128} << 20;
/// Overlapping near matches make a search quadratic. This many units may be spent on them.
constexpr std::size_t near_match_allowance = 50'000'000;

icu::StringPiece piece_of(std::string_view text) {
  if (text.size() > longest_text) {
    raise("XPDY0130", "a UCA collation takes strings of at most {} bytes", longest_text);
  }
  return {text.data(), static_cast<std::int32_t>(text.size())};
}

/// The collation units of a text that are not ignorable.
struct Units {
  std::vector<std::uint64_t> weights;
  /// The characters that each unit comes from. The units of one expansion share them.
  std::vector<std::string_view> sources;

  /// Whether a match may start or end before this unit: not inside a character, or before its
  /// accent.
  bool is_boundary(std::size_t index) const {
    return index == 0 || index == weights.size() ||
           (sources[index].data() != sources[index - 1].data() && weights[index] >> 32 != 0);
  }
};

class UcaCollation final : public Collation {
public:
  UcaCollation(std::string_view name, std::unique_ptr<icu::RuleBasedCollator> collator)
      : Collation(std::string(name)), collator_(std::move(collator)) {
    UErrorCode status = U_ZERO_ERROR;
    strength_ = collator_->getAttribute(UCOL_STRENGTH, status);
    if (collator_->getAttribute(UCOL_ALTERNATE_HANDLING, status) == UCOL_SHIFTED &&
        strength_ < UCOL_QUATERNARY) {
      last_ignored_primary_ = collator_->getVariableTop(status);
    }
  }

  std::weak_ordering compare(std::string_view left, std::string_view right) const override {
    UErrorCode status = U_ZERO_ERROR;
    // ICU's short cut for Latin text does not follow every reordering of digits and symbols.
    if (collator_->getReorderCodes(nullptr, 0, status) != 0) {
      return sort_key(left) <=> sort_key(right);
    }
    return static_cast<int>(collator_->compareUTF8(piece_of(left), piece_of(right), status)) <=> 0;
  }

  std::string sort_key(std::string_view text) const override {
    const auto wide = icu::UnicodeString::fromUTF8(piece_of(text));
    std::string key(2 * text.size() + 8, '\0');
    const auto fill = [&] {
      return static_cast<std::size_t>(collator_->getSortKey(
          wide, reinterpret_cast<std::uint8_t*>(key.data()), static_cast<int>(key.size())));
    };
    const std::size_t size = fill();
    if (size > key.size()) {
      MemoryBudget::require(size);
      key.resize(size);
      fill();
    }
    key.resize(size);
    return key;
  }

  std::optional<std::string_view> find(std::string_view text,
                                       std::string_view part) const override {
    const Search search(*this, text, part);
    return search.part_is_empty() ? text.substr(0, 0) : search.first();
  }

  bool starts_with(std::string_view text, std::string_view part) const override {
    const Search search(*this, text, part);
    return search.part_is_empty() || search.match_at(0);
  }

  bool ends_with(std::string_view text, std::string_view part) const override {
    const Search search(*this, text, part);
    return search.part_is_empty() || search.match_at(search.last_start());
  }

private:
  /// Matches units first, then has the collator confirm what they do not show, such as case level.
  class Search {
  public:
    Search(const UcaCollation& collation, std::string_view text, std::string_view part)
        : collation_(collation),
          part_(part),
          units_(collation.units_of(text)),
          wanted_(collation.units_of(part).weights) {}

    bool part_is_empty() const { return wanted_.empty(); }
    std::size_t last_start() const {
      return units_.weights.size() - std::min(wanted_.size(), units_.weights.size());
    }

    std::optional<std::string_view> match_at(std::size_t first) const {
      const std::size_t end = first + wanted_.size();
      if (end > units_.weights.size() || !units_.is_boundary(first) || !units_.is_boundary(end) ||
          !std::equal(wanted_.begin(), wanted_.end(), &units_.weights[first])) {
        return std::nullopt;
      }
      const std::string_view match(units_.sources[first].begin(), units_.sources[end - 1].end());
      return collation_.compare(match, part_) == 0 ? std::optional(match) : std::nullopt;
    }

    std::optional<std::string_view> first() const {
      const std::vector<std::uint64_t>& all = units_.weights;
      const std::boyer_moore_searcher searcher(wanted_.begin(), wanted_.end());
      std::size_t wasted = 0;
      for (auto at = all.begin(); (at = std::search(at, all.end(), searcher)) != all.end(); ++at) {
        if (const auto match = match_at(at - all.begin())) {
          return match;
        }
        wasted += wanted_.size();
        if (wasted > near_match_allowance + all.size()) {
          raise("XPDY0130", "'{}' nearly matches in too many places to search for it by collation",
                excerpt(part_));
        }
      }
      return std::nullopt;
    }

  private:
    const UcaCollation& collation_;
    std::string_view part_;
    Units units_;
    std::vector<std::uint64_t> wanted_;
  };

  /// Every collation element, as 32 bits of primary, 16 of secondary and 16 of tertiary weight.
  Units elements_of(std::string_view text) const {
    using Elements = icu::CollationElementIterator;
    constexpr std::int32_t continuation = 0xC0;
    MemoryBudget::require(text.size() * (sizeof(std::uint64_t) + sizeof(std::string_view)));
    const std::unique_ptr<Elements> elements(
        collator_->createCollationElementIterator(icu::UnicodeString::fromUTF8(piece_of(text))));
    Units units;
    std::string_view source = text.substr(0, 0);
    std::size_t at = 0;
    std::int32_t wide_at = 0;
    UErrorCode status = U_ZERO_ERROR;
    for (std::int32_t half = 0; (half = elements->next(status)) != Elements::NULLORDER;) {
      const std::size_t start = at;
      while (wide_at < elements->getOffset()) {
        wide_at += next_character(text, at) > 0xFFFF ? 2 : 1;
      }
      source = at > start ? text.substr(start, at - start) : source;
      const auto primary = static_cast<std::uint64_t>(Elements::primaryOrder(half));
      const auto secondary = static_cast<std::uint64_t>(Elements::secondaryOrder(half));
      const auto tertiary = static_cast<std::uint64_t>(half & 0x3F);
      if ((half & continuation) == continuation && !units.weights.empty()) {
        units.weights.back() |= primary << 32 | secondary << 16 | tertiary;
      } else {
        units.weights.push_back(primary << 48 | secondary << 24 | tertiary << 8);
        units.sources.push_back(source);
      }
    }
    return units;
  }

  Units units_of(std::string_view text) const {
    const int unused_bits = strength_ == UCOL_PRIMARY ? 32 : strength_ == UCOL_SECONDARY ? 16 : 0;
    const Units elements = elements_of(text);
    Units units;
    for (std::size_t i = 0; i < elements.weights.size(); ++i) {
      const std::uint64_t weight = elements.weights[i] >> unused_bits << unused_bits;
      const std::uint64_t primary = weight >> 32;
      if (primary == 0 ? weight != 0 : primary > last_ignored_primary_) {
        units.weights.push_back(weight);
        units.sources.push_back(elements.sources[i]);
      }
    }
    return units;
  }

  std::unique_ptr<const icu::RuleBasedCollator> collator_;
  UColAttributeValue strength_;
  std::uint32_t last_ignored_primary_ = 0;
};

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (LexicalScanner in(text); !in.at_end(); in.take(separator)) {
    parts.push_back(in.take_while([&](char c) { return c != separator; }));
  }
  return parts;
}

using Parameters = std::map<std::string_view, std::string_view>;

/// Of a keyword that is repeated, the last value counts.
Parameters parameters_of(std::string_view query) {
  Parameters parameters;
  for (const std::string_view parameter : split(query, ';')) {
    const std::size_t equals = parameter.find('=');
    parameters[parameter.substr(0, equals)] =
        equals == parameter.npos ? std::string_view() : parameter.substr(equals + 1);
  }
  return parameters;
}

struct Setting {
  std::string_view keyword;
  std::string_view value;
  UColAttribute attribute;
  UColAttributeValue setting;
};

constexpr Setting settings[] = {
    {"strength", "primary", UCOL_STRENGTH, UCOL_PRIMARY},
    {"strength", "1", UCOL_STRENGTH, UCOL_PRIMARY},
    {"strength", "secondary", UCOL_STRENGTH, UCOL_SECONDARY},
    {"strength", "2", UCOL_STRENGTH, UCOL_SECONDARY},
    {"strength", "tertiary", UCOL_STRENGTH, UCOL_TERTIARY},
    {"strength", "3", UCOL_STRENGTH, UCOL_TERTIARY},
    {"strength", "quaternary", UCOL_STRENGTH, UCOL_QUATERNARY},
    {"strength", "4", UCOL_STRENGTH, UCOL_QUATERNARY},
    {"strength", "identical", UCOL_STRENGTH, UCOL_IDENTICAL},
    {"strength", "5", UCOL_STRENGTH, UCOL_IDENTICAL},
    {"alternate", "non-ignorable", UCOL_ALTERNATE_HANDLING, UCOL_NON_IGNORABLE},
    {"alternate", "shifted", UCOL_ALTERNATE_HANDLING, UCOL_SHIFTED},
    {"alternate", "blanked", UCOL_ALTERNATE_HANDLING, UCOL_SHIFTED},
    {"backwards", "yes", UCOL_FRENCH_COLLATION, UCOL_ON},
    {"backwards", "no", UCOL_FRENCH_COLLATION, UCOL_OFF},
    {"normalization", "yes", UCOL_NORMALIZATION_MODE, UCOL_ON},
    {"normalization", "no", UCOL_NORMALIZATION_MODE, UCOL_OFF},
    {"caseLevel", "yes", UCOL_CASE_LEVEL, UCOL_ON},
    {"caseLevel", "no", UCOL_CASE_LEVEL, UCOL_OFF},
    {"caseFirst", "upper", UCOL_CASE_FIRST, UCOL_UPPER_FIRST},
    {"caseFirst", "lower", UCOL_CASE_FIRST, UCOL_LOWER_FIRST},
    {"numeric", "yes", UCOL_NUMERIC_COLLATION, UCOL_ON},
    {"numeric", "no", UCOL_NUMERIC_COLLATION, UCOL_OFF},
};

/// The code of a group of characters or of a script; negative if there is none.
std::int32_t reorder_code(std::string_view name) {
  constexpr std::string_view groups[] = {"space", "punct", "symbol", "currency", "digit"};
  if (const auto* group = std::ranges::find(groups, name); group != std::end(groups)) {
    return UCOL_REORDER_CODE_FIRST + static_cast<std::int32_t>(group - groups);
  }
  return u_getPropertyValueEnum(UCHAR_SCRIPT, std::string(name).c_str());
}

bool set_reordering(icu::Collator& collator, std::string_view names) {
  std::vector<std::int32_t> codes;
  for (const std::string_view name : split(names, ',')) {
    codes.push_back(reorder_code(name));
    if (codes.back() < 0) {
      return false;
    }
  }
  UErrorCode status = U_ZERO_ERROR;
  collator.setReorderCodes(codes.data(), static_cast<std::int32_t>(codes.size()), status);
  return U_SUCCESS(status);
}

bool is_own_version(std::string_view text) {
  UVersionInfo wanted;
  UVersionInfo own;
  u_versionFromString(wanted, std::string(text).c_str());
  u_getUnicodeVersion(own);
  return std::ranges::equal(wanted, own);
}

/// Says whether the parameter is understood.
bool apply(icu::Collator& collator, std::string_view keyword, std::string_view value) {
  UErrorCode status = U_ZERO_ERROR;
  for (const Setting& setting : settings) {
    if (setting.keyword == keyword && setting.value == value) {
      collator.setAttribute(setting.attribute, setting.setting, status);
      return U_SUCCESS(status);
    }
  }
  if (keyword == "maxVariable") {
    collator.setMaxVariable(static_cast<UColReorderCode>(std::max(reorder_code(value), 0)), status);
    return U_SUCCESS(status);
  }
  if (keyword == "reorder") {
    return set_reordering(collator, value);
  }
  if (keyword == "version") {
    return is_own_version(value);
  }
  return keyword == "lang" || keyword == "fallback";
}

}  // namespace

std::shared_ptr<const Collation> make_uca_collation(std::string_view uri, std::string_view name) {
  LexicalScanner in(uri);
  if (!in.take(uca_uri) || !(in.at_end() || in.take('?'))) {
    return nullptr;
  }
  const Parameters parameters = parameters_of(in.rest());
  const auto value_of = [&](std::string_view keyword) {
    return parameters.contains(keyword) ? parameters.at(keyword) : "";
  };

  UErrorCode status = U_ZERO_ERROR;
  const icu::Locale locale = icu::Locale::forLanguageTag(piece_of(value_of("lang")), status);
  bool understood = U_SUCCESS(status);
  status = U_ZERO_ERROR;
  std::unique_ptr<icu::RuleBasedCollator> collator(static_cast<icu::RuleBasedCollator*>(
      icu::Collator::createInstance(understood ? locale : icu::Locale::getRoot(), status)));
  if (U_FAILURE(status)) {
    return nullptr;
  }
  for (const auto& [keyword, value] : parameters) {
    understood &= apply(*collator, keyword, value);
  }
  if (!understood && value_of("fallback") == "no") {
    return nullptr;
  }
  // ICU has no "blanked". It is "shifted" without the fourth level, where the shifted weights go.
  if (value_of("alternate") == "blanked" &&
      collator->getAttribute(UCOL_STRENGTH, status) == UCOL_QUATERNARY) {
    collator->setAttribute(UCOL_STRENGTH, UCOL_TERTIARY, status);
  }
  return std::make_shared<UcaCollation>(name, std::move(collator));
}

}  // namespace pando
