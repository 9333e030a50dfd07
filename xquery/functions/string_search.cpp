// Functions that compare and search strings under a collation (Functions and Operators 5.3, 5.5).

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/functions/words.hpp"
#include "xquery/model/bytes.hpp"
#include "xquery/model/collation.hpp"

namespace pando {
namespace {

Sequence compare(Call& call) {
  const CollationArgument collation(call, 2);
  if (call[0].empty() || call[1].empty()) {
    return {};
  }
  const std::weak_ordering order = compare_text(call.text(0), call.text(1), collation.get());
  return Item::integer(order < 0 ? -1 : order > 0 ? 1 : 0);
}

Sequence codepoint_equal(Call& call) {
  if (call[0].empty() || call[1].empty()) {
    return {};
  }
  return Item::boolean(call.text(0) == call.text(1));
}

Sequence contains_token(Call& call) {
  const CollationArgument collation(call, 2);
  const std::string_view token = trim(call.text(1));
  bool found = false;
  for (const Item& item : call[0]) {
    for_each_word(item.as_text(), [&](std::string_view word) {
      found = found || (!token.empty() && compare_text(word, token, collation.get()) == 0);
    });
  }
  return Item::boolean(found);
}

/// The first match of the second argument, as a view into the first.
std::optional<std::string_view> first_match(const Call& call) {
  const std::string_view text = call.text(0);
  const std::string_view part = call.text(1);
  if (const CollationArgument collation(call, 2); collation.get()) {
    return collation.get()->find(text, part);
  }
  const std::size_t found = find_text(text, part);
  return found == std::string_view::npos ? std::nullopt
                                         : std::optional(text.substr(found, part.size()));
}

Sequence contains(Call& call) {
  return Item::boolean(first_match(call).has_value());
}

Sequence starts_with(Call& call) {
  const CollationArgument collation(call, 2);
  return Item::boolean(collation.get() ? collation.get()->starts_with(call.text(0), call.text(1))
                                       : call.text(0).starts_with(call.text(1)));
}

Sequence ends_with(Call& call) {
  const CollationArgument collation(call, 2);
  return Item::boolean(collation.get() ? collation.get()->ends_with(call.text(0), call.text(1))
                                       : call.text(0).ends_with(call.text(1)));
}

Sequence substring_before(Call& call) {
  const std::optional<std::string_view> match = first_match(call);
  return match ? call.item(0).substring({call.text(0).begin(), match->begin()})
               : Item::borrowed("");
}

Sequence substring_after(Call& call) {
  const std::optional<std::string_view> match = first_match(call);
  return match ? call.item(0).substring({match->end(), call.text(0).end()}) : Item::borrowed("");
}

constexpr Builtin functions[] = {
    {"fn:compare(xs:string?, xs:string?[, xs:string]) as xs:integer?", compare},
    {"fn:codepoint-equal(xs:string?, xs:string?) as xs:boolean?", codepoint_equal},
    {"fn:contains-token(xs:string*, xs:string[, xs:string]) as xs:boolean", contains_token},
    {"fn:contains(xs:string?, xs:string?[, xs:string]) as xs:boolean", contains},
    {"fn:starts-with(xs:string?, xs:string?[, xs:string]) as xs:boolean", starts_with},
    {"fn:ends-with(xs:string?, xs:string?[, xs:string]) as xs:boolean", ends_with},
    {"fn:substring-before(xs:string?, xs:string?[, xs:string]) as xs:string", substring_before},
    {"fn:substring-after(xs:string?, xs:string?[, xs:string]) as xs:string", substring_after},
};

}  // namespace

Family string_search_functions() {
  return functions;
}

}  // namespace pando
