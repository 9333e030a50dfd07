// Functions that write numbers, dates and times by a picture (Functions and Operators 4.6, 4.7 and
// 9.8). The pictures themselves are in pictures/.

#include <algorithm>

#include "xquery/functions/families.hpp"
#include "xquery/functions/pictures/calendar_picture.hpp"
#include "xquery/functions/pictures/number_picture.hpp"
#include "xquery/functions/pictures/numbering.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// A lexical QName or a `Q{uri}local`, in no namespace by default; "no name" if it is neither.
QName resolve_name(std::string_view text, const StaticContext& statics) {
  text = trim(text);
  if (const std::optional<BracedName> braced = split_braced(text)) {
    return is_ncname(braced->rest) ? QName(trim(braced->uri), braced->rest) : QName();
  }
  const LexicalName name = split_qname(text);
  const auto uri = name.prefix.empty() ? "" : statics.namespace_for(name.prefix);
  return name.valid && uri ? QName(*uri, name.local) : QName();
}

const DecimalFormat& decimal_format_argument(const Call& call) {
  static const DecimalFormat standard;
  const bool named = static_cast<bool>(call.item(2));
  const QName name = named ? resolve_name(call.text(2), call.statics) : QName();
  const std::vector<DecimalFormat>& formats = call.statics.decimal_formats;
  const auto found = std::ranges::find(formats, name, &DecimalFormat::name);
  if (named && (!name || found == formats.end())) {
    raise("FODF1280", "no decimal format is named '{}'", excerpt(call.text(2)));
  }
  return found == formats.end() ? standard : *found;
}

Sequence number(Call& call) {
  const Item value =
      call.item(0) ? call.item(0) : Item::double_(std::numeric_limits<double>::quiet_NaN());
  return Item::string(format_number(value, call.text(1), decimal_format_argument(call)));
}

Sequence integer(Call& call) {
  if (!call.item(0)) {
    return Item::string("");
  }
  return Item::string(format_integer(call.item(0), call.text(1), *Language::find(call.text(2))));
}

/// Nothing for a calendar that may exist, but is not supported.
std::optional<CalendarSystem> calendar_argument(const Call& call) {
  constexpr std::string_view others[] = {"AH", "AME", "AM", "AP", "AS", "BE", "CB", "CL", "CS",
                                         "EE", "FE",  "JE", "KE", "KY", "ME", "MS", "NS", "OS",
                                         "RS", "SE",  "SH", "SS", "TE", "VE", "VS"};
  const QName name = call.item(3) ? resolve_name(call.text(3), call.statics) : QName("AD");
  if (name.is("", "AD")) {
    return CalendarSystem::anno_domini;
  }
  if (name.is("", "CE")) {
    return CalendarSystem::common_era;
  }
  if (name.is("", "ISO")) {
    return CalendarSystem::iso;
  }
  if (name.uri().empty() && std::ranges::find(others, name.local()) == std::end(others)) {
    raise("FOFD1340", "'{}' is not the name of a calendar", excerpt(call.text(3)));
  }
  return std::nullopt;
}

/// 9.8.4.8: the result says so if it is in another language or calendar than was asked for.
Sequence calendar(Call& call) {
  if (!call.item(0)) {
    return {};
  }
  const std::shared_ptr<const Language> language = Language::find(call.text(2));
  const std::optional<CalendarSystem> system = calendar_argument(call);
  std::string text = language->is_fallback() ? "[Language: en]" : "";
  text += system ? "" : "[Calendar: AD]";
  text += format_calendar(call.item(0), call.text(1),
                          {*language, system.value_or(CalendarSystem::anno_domini), call.text(4)});
  return Item::string(text);
}

constexpr Builtin functions[] = {
    {"fn:format-integer(xs:integer?, xs:string[, xs:string?]) as xs:string", integer},
    {"fn:format-number(xs:numeric?, xs:string[, xs:string?]) as xs:string", number},
    {"fn:format-dateTime(xs:dateTime?, xs:string[, xs:string?, xs:string?, xs:string?]) as "
     "xs:string?",
     calendar},
    {"fn:format-date(xs:date?, xs:string[, xs:string?, xs:string?, xs:string?]) as xs:string?",
     calendar},
    {"fn:format-time(xs:time?, xs:string[, xs:string?, xs:string?, xs:string?]) as xs:string?",
     calendar},
};

}  // namespace

Family formatting_functions() {
  return functions;
}

}  // namespace pando
