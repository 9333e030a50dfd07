#include "xquery/functions/pictures/time_zones.hpp"

#include <algorithm>
#include <memory>

#include <unicode/locid.h>
#include <unicode/strenum.h>
#include <unicode/timezone.h>

#include "xquery/model/ascii.hpp"

namespace pando {
namespace {

using Zone = std::unique_ptr<icu::TimeZone>;

constexpr std::size_t longest_zone_id = 64;

/// For an offset that the place says nothing of: its best known standard time, by minutes.
constexpr std::pair<int, std::string_view> standard_times[] = {
    {-600, "HST"}, {-540, "AKST"}, {-480, "PST"}, {-420, "MST"}, {-360, "CST"}, {-300, "EST"},
    {-240, "AST"}, {-210, "NST"},  {0, "GMT"},    {60, "CET"},   {120, "EET"},  {180, "MSK"},
    {330, "IST"},  {540, "JST"},   {570, "ACST"}, {600, "AEST"}, {720, "NZST"}};

/// Null if there is none.
Zone find_zone(std::string_view id) {
  if (id.size() <= 2 || id.size() > longest_zone_id) {
    return nullptr;
  }
  Zone zone(icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(id)));
  return *zone == icu::TimeZone::getUnknown() ? nullptr : std::move(zone);
}

struct ZoneOffset {
  std::chrono::minutes offset;
  bool daylight;
};

ZoneOffset offset_at(const icu::TimeZone& zone, const Calendar& value) {
  const Int128 milliseconds = value.instant({}) / 1'000'000;
  std::int32_t standard = 0;
  std::int32_t saving = 0;
  UErrorCode status = U_ZERO_ERROR;
  zone.getOffset(static_cast<UDate>(milliseconds), false, standard, saving, status);
  const auto offset =
      std::chrono::round<std::chrono::minutes>(std::chrono::milliseconds(standard + saving));
  return {std::clamp(offset, -greatest_timezone, greatest_timezone), saving != 0};
}

/// CLDR gives an abbreviation only to the variety of English whose speakers know it.
std::string abbreviation(const icu::TimeZone& zone, bool daylight) {
  for (const char* locale : {"en_US", "en_GB", "en_AU", "en_CA", "en_IN", "en_ZA", "en_SG"}) {
    icu::UnicodeString wide;
    std::string name;
    zone.getDisplayName(daylight, icu::TimeZone::SHORT, locale, wide).toUTF8String(name);
    if (std::ranges::all_of(name, is_ascii_letter)) {
      return name;
    }
  }
  return {};
}

/// The name of the value's offset, if a zone of the country keeps it as summer time just then.
std::string summer_time_name(const Calendar& value, std::string_view country) {
  const std::string region{ascii_upper(country[0]), ascii_upper(country[1])};
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<icu::StringEnumeration> ids(
      icu::TimeZone::createEnumerationForRegion(region.c_str(), status));
  while (const char* id = ids ? ids->next(nullptr, status) : nullptr) {
    const Zone zone = find_zone(id);
    const ZoneOffset found = zone ? offset_at(*zone, value) : ZoneOffset{};
    if (found.daylight && found.offset == value.timezone) {
      return abbreviation(*zone, true);
    }
  }
  return {};
}

}  // namespace

Calendar in_place(const Calendar& value, std::string_view place) {
  const Zone zone = value.timezone ? find_zone(place) : nullptr;
  return zone ? value.in_timezone(offset_at(*zone, value).offset) : value;
}

std::string timezone_name(const Calendar& value, std::string_view place) {
  if (const Zone zone = find_zone(place)) {
    return abbreviation(*zone, offset_at(*zone, value).daylight);
  }
  if (std::string name = place.size() == 2 ? summer_time_name(value, place) : ""; !name.empty()) {
    return name;
  }
  for (const auto& [minutes, name] : standard_times) {
    if (value.timezone == std::chrono::minutes(minutes)) {
      return std::string(name);
    }
  }
  return {};
}

}  // namespace pando
