#include "xquery/formats/input/xml_tokens.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <utility>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "xquery/model/unicode.hpp"

namespace pando::xml_tokens {
namespace {

constexpr auto is_in_name = [] {
  std::array<bool, 256> table{};
  for (int c = 0; c < 128; ++c) {
    table[c] = ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || is_digit(c) || c == '_' || c == ':' ||
               c == '-' || c == '.';
  }
  return table;
}();

const char* word(const char* at, std::string_view text) {
  return at != nullptr && std::strncmp(at, text.data(), text.size()) == 0 ? at + text.size()
                                                                          : nullptr;
}

/// One character that XML allows, in its shortest form.
const char* character(const char* at) {
  const auto lead = static_cast<unsigned char>(*at);
  if (lead < 0x80) {
    return is_xml_character(lead) ? at + 1 : nullptr;
  }
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || !std::all_of(at + 1, at + size, is_continuation)) {
    return nullptr;
  }
  constexpr char32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  std::size_t read = 0;
  const char32_t decoded = next_character({at, size}, read);
  return decoded >= least[size] && is_xml_character(decoded) ? at + size : nullptr;
}

/// The first of `<`, `&`, `]`, a control character but for tab and line feed, or a byte past ASCII.
const char* plain_ascii(const char* at) {
#ifdef __SSE2__
  for (;; at += 16) {
    const __m128i block = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    const auto is = [block](char c) { return _mm_cmpeq_epi8(block, _mm_set1_epi8(c)); };
    const __m128i unusual = _mm_cmplt_epi8(block, _mm_set1_epi8(' '));  // signed
    const __m128i found =
        _mm_andnot_si128(is('\n') | is('\t'), unusual) | is('<') | is('&') | is(']');
    if (const auto bits = static_cast<unsigned>(_mm_movemask_epi8(found))) {
      return at + std::countr_zero(bits);
    }
  }
#else
  while ((static_cast<signed char>(*at) >= ' ' || *at == '\n' || *at == '\t') && *at != '<' &&
         *at != '&' && *at != ']') {
    ++at;
  }
  return at;
#endif
}

/// ` name="value"` in the XML declaration, with one of some values.
const char* setting(const char* at, std::string_view name,
                    std::initializer_list<std::string_view> values) {
  const char* const start = is_space(*at) ? word(spaces(at), name) : nullptr;
  std::string value;
  const char* const end = start != nullptr ? attribute_value(start, value) : nullptr;
  const bool known =
      end != nullptr && std::find(start, end, '&') == end && std::ranges::count(values, value) > 0;
  return known ? end : at;
}

}  // namespace

const char* plain_text(const char* at) {
  while (true) {
    at = plain_ascii(at);
    if (static_cast<unsigned char>(*at) < 0x80) {
      return at;
    }
    while (static_cast<unsigned char>(*at) >= 0x80) {
      const char* const next = character(at);
      if (next == nullptr) {
        return at;
      }
      at = next;
    }
  }
}

const char* spaces(const char* at) {
  while (is_space(*at)) {
    ++at;
  }
  return at;
}

const char* name(const char* at) {
  const char* end = at;
  while (is_in_name[static_cast<unsigned char>(*end)]) {
    ++end;
  }
  return end != at && *at > ':' ? end : nullptr;
}

const char* reference(const char* at, std::string& out) {
  constexpr std::pair<std::string_view, char> predefined[] = {
      {"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}};
  for (const auto& [written, meant] : predefined) {
    if (const char* const end = word(at, written)) {
      out += meant;
      return end;
    }
  }
  const char* const hexadecimal = word(at, "&#x");
  const char* const digits = hexadecimal != nullptr ? hexadecimal : word(at, "&#");
  if (digits == nullptr) {
    return nullptr;
  }
  std::uint32_t code = 0;
  const char* const end =
      std::from_chars(digits, digits + 8, code, hexadecimal != nullptr ? 16 : 10).ptr;
  if (*end != ';' || !is_xml_character(code)) {
    return nullptr;
  }
  append_character(out, code);
  return end + 1;
}

const char* attribute_value(const char* at, std::string& out) {
  at = spaces(at);
  if (*at != '=') {
    return nullptr;
  }
  at = spaces(at + 1);
  const char quote = *at++;
  if (quote != '"' && quote != '\'') {
    return nullptr;
  }
  while (at != nullptr) {
    const char* const start = at;
    while (static_cast<signed char>(*at) >= ' ' && *at != quote && *at != '&' && *at != '<') {
      ++at;
    }
    out.append(start, static_cast<std::size_t>(at - start));
    if (*at == quote) {
      return at + 1;
    }
    if (*at == '&') {
      at = reference(at, out);
    } else if (is_space(*at)) {
      out += ' ';
      at += at[0] == '\r' && at[1] == '\n' ? 2 : 1;
    } else if (const char* const end = *at == '<' ? nullptr : character(at)) {
      out.append(std::exchange(at, end), end);
    } else {
      break;
    }
  }
  return nullptr;
}

const char* text_until(const char* at, std::string_view end, std::string& out) {
  while (*at != end.front() || word(at, end) == nullptr) {
    const char* const next = character(at);
    if (next == nullptr) {
      return nullptr;
    }
    if (*at != '\r') {
      out.append(at, next);
    } else if (at[1] != '\n') {
      out += '\n';
    }
    at = next;
  }
  return at + end.size();
}

const char* declaration(const char* at) {
  at += word(at, "\xEF\xBB\xBF") != nullptr ? 3 : 0;
  const char* const start = word(at, "<?xml");
  if (start == nullptr || !is_space(*start)) {
    return at;
  }
  at = setting(start, "version", {"1.0"});
  if (at == start) {
    return nullptr;
  }
  at = setting(at, "encoding", {"UTF-8", "utf-8"});
  return word(spaces(setting(at, "standalone", {"yes", "no"})), "?>");
}

}  // namespace pando::xml_tokens
