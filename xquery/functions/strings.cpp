// Functions that take strings apart and put them together (Functions and Operators 5.2 and 5.4).

#include <algorithm>
#include <array>
#include <bit>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/text_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

Sequence codepoints_to_string(Call& call) {
  constexpr std::int64_t last_codepoint = 0x10FFFF;
  TextBuilder text;
  for (const Item& item : call[0]) {
    const std::int64_t code = saturated_integer(item);
    if (code < 0 || code > last_codepoint || !is_xml_character(static_cast<char32_t>(code))) {
      raise("FOCH0001", "{} is not the code point of an XML character", excerpt(to_text(item)));
    }
    text.append(static_cast<char32_t>(code));
  }
  return text.finish();
}

Sequence string_to_codepoints(Call& call) {
  const std::string_view text = call.text(0);
  Sequence codes;
  codes.reserve(count_characters(text));
  for (std::size_t at = 0; at < text.size();) {
    codes.push_back(Item::integer(next_character(text, at)));
  }
  return codes;
}

Sequence concat(Call& call) {
  TextBuilder text;
  for (const Sequence& argument : call.arguments) {
    if (!argument.empty()) {
      text.append(argument.front());
    }
  }
  return text.finish();
}

Sequence string_join(Call& call) {
  TextBuilder text;
  std::string_view separator;
  for (const Item& item : call[0]) {
    text.append(separator);
    text.append(item);
    separator = call.text(1);
  }
  return text.finish();
}

/// The bytes in the first `count` characters, or in all if there are fewer.
std::size_t prefix_bytes(std::string_view text, std::size_t count) {
  if (count >= text.size()) {
    return text.size();
  }
  constexpr std::size_t stride = sizeof(std::uint64_t);
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  std::size_t at = 0;
  for (; count >= stride && at + stride <= text.size(); at += stride) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + at, stride);
    const std::uint64_t continuations = word & ~(word << 1) & high_bits;
    count -= continuations == 0 ? stride : stride - std::popcount(continuations);
  }
  for (; at < text.size(); ++at) {
    if (!is_continuation(text[at]) && count-- == 0) {
      break;
    }
  }
  return at;
}

Sequence substring(Call& call) {
  const Selection selection = selection_of(call);
  std::string_view text = call.text(0);
  text.remove_prefix(prefix_bytes(text, selection.first));
  return call.item(0).substring(text.substr(0, prefix_bytes(text, selection.count)));
}

Sequence string_length(Call& call) {
  return integer_item(count_characters(call.text(0)));
}

Sequence normalize_space(Call& call) {
  const std::string_view text = trim(call.text(0));
  bool irregular = false;
  for (std::size_t at = 1; at < text.size(); ++at) {
    irregular |= is_space(text[at]) & (text[at] != ' ' || text[at - 1] == ' ');
  }
  return irregular ? Item::string(collapse_whitespace(text)) : call.item(0).substring(text);
}

/// What fn:translate makes of each character.
class Translation {
public:
  static constexpr char32_t dropped = 0xFFFFFFFF;

  Translation(std::string_view from, std::string_view to) {
    for (std::size_t in = 0, out = 0; in < from.size();) {
      const char32_t source = next_character(from, in);
      const char32_t target = out < to.size() ? next_character(to, out) : dropped;
      if (source >= ascii_.size()) {
        others_.emplace_back(source, target);
      } else if (ascii_[source] == 0) {
        ascii_[source] = target;
      }
    }
    std::ranges::stable_sort(others_, {}, &Pair::first);
  }

  /// 0 for a character that stays.
  char32_t operator[](char32_t character) const {
    if (character < ascii_.size()) {
      return ascii_[character];
    }
    const auto found = std::ranges::lower_bound(others_, character, {}, &Pair::first);
    return found != others_.end() && found->first == character ? found->second : 0;
  }

private:
  using Pair = std::pair<char32_t, char32_t>;

  std::array<char32_t, 128> ascii_{};
  std::vector<Pair> others_;
};

Sequence translate(Call& call) {
  const std::string_view text = call.text(0);
  const Translation translation(call.text(1), call.text(2));
  TextBuilder result;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    if (const char32_t target = translation[next_character(text, at)]) {
      result.append(text.substr(copied, start - copied));
      copied = at;
      if (target != Translation::dropped) {
        result.append(target);
      }
    }
  }
  if (copied == 0) {
    return call.item(0).substring(text);
  }
  result.append(text.substr(copied));
  return result.finish();
}

constexpr Builtin functions[] = {
    {"fn:codepoints-to-string(xs:integer*) as xs:string", codepoints_to_string},
    {"fn:string-to-codepoints(xs:string?) as xs:integer*", string_to_codepoints},
    {"fn:concat(xs:anyAtomicType?, xs:anyAtomicType?...) as xs:string", concat},
    {"fn:string-join(xs:anyAtomicType*[, xs:string]) as xs:string", string_join},
    {"fn:substring(xs:string?, xs:double[, xs:double]) as xs:string", substring},
    {"fn:string-length([xs:string? = string(.)]) as xs:integer", string_length},
    {"fn:normalize-space([xs:string? = string(.)]) as xs:string", normalize_space},
    {"fn:translate(xs:string?, xs:string, xs:string) as xs:string", translate},
};

}  // namespace

Family string_functions() {
  return functions;
}

}  // namespace pando
