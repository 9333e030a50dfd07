// Case and Unicode normalization (Functions and Operators 5.4.6 to 5.4.8). ICU does all but ASCII.

#include <algorithm>

#include "xquery/functions/families.hpp"
#include "xquery/model/normalization.hpp"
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

template <char first_letter, auto map_case>
Sequence change_case(Call& call) {
  const std::string_view text = call.text(0);
  return Item::string(is_ascii(text) ? flip_ascii_case(text, first_letter) : map_case(text));
}

Sequence normalize_unicode(Call& call) {
  const std::string_view text = call.text(0);
  const std::string_view name = call.arity() > 1 ? trim(call.text(1)) : "NFC";
  const std::optional<Normalization> form = normalization_named(name);
  if (!form && !name.empty()) {
    raise("FOCH0003", "'{}' is not a Unicode normalization form", excerpt(name));
  }
  if (!form || is_ascii(text)) {
    return call.item(0).substring(text);
  }
  return Item::string(normalize(text, *form));
}

constexpr Builtin functions[] = {
    {"fn:upper-case(xs:string?) as xs:string", change_case<'a', to_upper_case>},
    {"fn:lower-case(xs:string?) as xs:string", change_case<'A', to_lower_case>},
    {"fn:normalize-unicode(xs:string?[, xs:string]) as xs:string", normalize_unicode},
};

}  // namespace

Family string_form_functions() {
  return functions;
}

}  // namespace pando
