// Case and Unicode normalization (Functions and Operators 5.4.6 to 5.4.8). ICU does all but ASCII.

#include <algorithm>
#include <array>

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

/// Changes the case of the letters from `first` to `first + 25`, eight bytes at a time. Returns
/// false, with the work half done, if the text is not ASCII.
bool flip_ascii_case(std::span<char> words, char first) {
  constexpr std::uint64_t each = 0x0101010101010101;
  std::uint64_t seen = 0;
  for (std::size_t at = 0; at < words.size(); at += sizeof seen) {
    std::uint64_t word = 0;
    std::memcpy(&word, &words[at], sizeof word);
    seen |= word;
    // A byte's top bit is set by the first sum if it is a letter or past them, and by the second
    // if it is past them.
    const std::uint64_t letters =
        (word + (0x80 - first) * each) & ~(word + (0x80 - first - 26) * each);
    word ^= (letters & 0x80 * each) >> 2;
    std::memcpy(&words[at], &word, sizeof word);
  }
  return (seen & 0x80 * each) == 0;
}

template <char first_letter, auto map_case>
Sequence change_case(Call& call) {
  constexpr std::size_t longest_on_stack = 256;
  const std::string_view text = call.text(0);
  std::array<char, longest_on_stack + 8> buffer;
  std::string long_buffer(text.size() > longest_on_stack ? text.size() + 8 : 0, '\0');
  char* const copy = long_buffer.empty() ? buffer.data() : long_buffer.data();
  std::fill_n(std::ranges::copy(text, copy).out, 8, '\0');
  return flip_ascii_case({copy, (text.size() + 7) / 8 * 8}, first_letter)
             ? Item::string({copy, text.size()})
             : Item::string(map_case(text));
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
