#include "xquery/formats/output/escaper.hpp"

#include <array>
#include <bit>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "xquery/formats/json/json_escape.hpp"
#include "xquery/formats/output/html_vocabulary.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

/// A set of bytes that may start a character to escape: the control characters, DEL, the leads of
/// U+0080 to U+009F and of U+2028, and four more.
struct Suspects {
  char marks[4];
  /// A control character that is not suspect, as it is too common to stop for.
  char harmless;

  constexpr bool has(char c) const {
    return (static_cast<unsigned char>(c) < ' ' && c != harmless) || c == marks[0] ||
           c == marks[1] || c == marks[2] || c == marks[3] || c == '\x7F' || c == '\xC2' ||
           c == '\xE2';
  }

#ifdef __SSE2__
  /// One bit for each of sixteen bytes.
  unsigned among(const char* bytes) const {
    const __m128i block = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
    const auto is = [block](char c) { return _mm_cmpeq_epi8(block, _mm_set1_epi8(c)); };
    const __m128i controls = _mm_cmpeq_epi8(block, _mm_min_epu8(block, _mm_set1_epi8(' ' - 1)));
    const __m128i found = _mm_andnot_si128(is(harmless), controls) | is(marks[0]) | is(marks[1]) |
                          is(marks[2]) | is(marks[3]) | is('\x7F') | is('\xC2') | is('\xE2');
    return static_cast<unsigned>(_mm_movemask_epi8(found));
  }
#endif
};

constexpr Suspects text_suspects{{'&', '<', '>', '>'}, '\n'};
constexpr Suspects attribute_suspects{{'&', '<', '>', '"'}, ' '};
constexpr Suspects json_suspects{{'\\', '/', '"', '"'}, ' '};

/// How many bytes come before the first suspect.
template <const Suspects& suspects>
std::size_t harmless_prefix(std::string_view text) {
  std::size_t at = 0;
#ifdef __SSE2__
  // The last block overlaps the one before, so that only a short text is read a byte at a time.
  for (; at < text.size() && text.size() >= 16; at += 16) {
    at = std::min(at, text.size() - 16);
    if (const unsigned found = suspects.among(text.data() + at)) {
      return at + static_cast<std::size_t>(std::countr_zero(found));
    }
  }
#endif
  static constexpr auto is_suspect = [] {
    std::array<bool, 256> table{};
    for (std::size_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = suspects.has(static_cast<char>(byte));
    }
    return table;
  }();
  while (at < text.size() && !is_suspect[static_cast<unsigned char>(text[at])]) {
    ++at;
  }
  return at;
}

std::size_t harmless_prefix(std::string_view text, Escaping escaping) {
  switch (escaping) {
    case Escaping::none: return text.size();
    case Escaping::xml_text: return harmless_prefix<text_suspects>(text);
    case Escaping::json_string: return harmless_prefix<json_suspects>(text);
    default: return harmless_prefix<attribute_suspects>(text);
  }
}

constexpr bool is_upper_control(char32_t c) {
  return c >= 0x7F && c <= 0x9F;
}

/// Characters that a parser would change or refuse unless they are references.
constexpr bool needs_reference(char32_t c) {
  return (c < ' ' && c != '\n' && c != '\t') || is_upper_control(c) || c == 0x2028;
}

}  // namespace

Escaper::Escaper(const SerializationOptions& options, OutputBuffer& out)
    : options_(options),
      out_(out),
      form_(normalization_named(options.normalization_form)),
      transforms_(!options.character_map.empty() || form_),
      forbids_controls_(options.method == OutputMethod::html && !is_html5(options)),
      repertoire_(output_converter(options.encoding)) {
  if (repertoire_ && repertoire_->canonical_name().starts_with("UTF-")) {
    repertoire_.reset();
  }
  if (options.normalization_form != "none" && !form_) {
    raise("SESU0011", "the normalization form '{}' is not supported",
          excerpt(options.normalization_form));
  }
}

void Escaper::write_mapped(std::string_view text, Escaping escaping) {
  std::size_t unmapped = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const auto mapping = options_.character_map.find(next_character(text, at));
    if (mapping != options_.character_map.end()) {
      escape(normalized(text.substr(unmapped, start - unmapped)), escaping);
      write_literal(mapping->second);
      unmapped = at;
    }
  }
  escape(normalized(text.substr(unmapped)), escaping);
}

std::string Escaper::normalized(std::string_view text) const {
  if (!form_) {
    return std::string(text);
  }
  std::string result = normalize(text, *form_);
  if (form_ == Normalization::fully_normalized && result.starts_with(' ') &&
      !text.starts_with(' ')) {
    raise("SERE0012", "fully normalized text cannot start with a combining character");
  }
  return result;
}

void Escaper::write_uri(std::string_view uri, Escaping escaping) {
  const auto printable = [](char c) { return c >= ' ' && c <= '~'; };
  escape(percent_encode(normalize(uri, Normalization::nfc), printable), escaping);
}

void Escaper::escape(std::string_view text, Escaping escaping) {
  while (!text.empty()) {
    const std::size_t harmless = repertoire_ ? 0 : harmless_prefix(text, escaping);
    out_.write({text.data(), harmless});
    text.remove_prefix(harmless);
    if (!text.empty()) {
      escape_first(text, escaping);
    }
  }
}

void Escaper::escape_first(std::string_view& text, Escaping escaping) {
  std::size_t length = 0;
  const char32_t c = next_character(text, length);
  const std::string_view bytes = text.substr(0, length);
  text.remove_prefix(length);
  const bool escaped = escaping == Escaping::json_string
                           ? escape_in_json(c)
                           : escaping != Escaping::none && escape_in_markup(c, text, escaping);
  if (!escaped) {
    write_literal(bytes);
  }
}

bool Escaper::escape_in_markup(char32_t c, std::string_view rest, Escaping escaping) {
  const bool in_text = escaping == Escaping::xml_text;
  const bool in_html = escaping == Escaping::html_attribute;
  if (c == '&' && !(in_html && rest.starts_with('{'))) {
    out_.write("&amp;");
  } else if ((c == '<' || c == '>') && !in_html) {
    out_.write(c == '<' ? "&lt;" : "&gt;");
  } else if (c == '"' && !in_text) {
    out_.write("&quot;");
  } else if (forbids_controls_ && is_upper_control(c)) {
    raise("SERE0014", "HTML 4 does not allow the character U+{:04X}", std::uint32_t{c});
  } else if (needs_reference(c) || (c < ' ' && !in_text) || !is_encodable(c)) {
    write_reference(c);
  } else {
    return false;
  }
  return true;
}

bool Escaper::escape_in_json(char32_t c) {
  if (!is_escaped_in_output(c) && is_encodable(c)) {
    return false;
  }
  out_.write(json_escape(c));
  return true;
}

void Escaper::write_reference(char32_t c) {
  out_.write(fmt::format("&#x{:X};", std::uint32_t{c}));
}

void Escaper::write_cdata(std::string_view content) {
  const std::string kept = normalized(content);
  const std::string_view text = kept;
  bool open = false;
  const auto set_open = [&](bool wanted) {
    if (std::exchange(open, wanted) != wanted) {
      out_.write(wanted ? "<![CDATA[" : "]]>");
    }
  };
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const char32_t c = next_character(text, at);
    if (needs_reference(c) || !is_encodable(c)) {
      set_open(false);
      write_reference(c);
      continue;
    }
    if (text.substr(0, at).ends_with("]]>")) {
      set_open(false);
    }
    set_open(true);
    out_.write(text.substr(start, at - start));
  }
  set_open(false);
}

bool Escaper::is_encodable(char32_t c) {
  if (!repertoire_ || c < 0x80) {
    return true;
  }
  const auto [known, is_new] = encodable_.try_emplace(c);
  if (is_new) {
    std::string character;
    std::string encoded;
    append_character(character, c);
    // ICU drops an invisible character that it cannot encode, and reports nothing.
    known->second = repertoire_->encode(character, encoded, true) && !encoded.empty();
  }
  return known->second;
}

void Escaper::require_encodable(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    if (const char32_t c = next_character(text, at); !is_encodable(c)) {
      raise("SERE0008", "{} lacks the character U+{:04X}, which stands where it cannot be escaped",
            options_.encoding, std::uint32_t{c});
    }
  }
}

}  // namespace pando
