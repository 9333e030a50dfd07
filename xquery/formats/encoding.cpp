#include "xquery/formats/encoding.hpp"

#include <algorithm>

#include "xquery/formats/converter.hpp"
#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using namespace std::string_view_literals;

/// Empty for an unknown encoding.
std::string canonical_name(std::string_view encoding) {
  // The usual spellings need none of ICU's tables, nor the lock that guards them.
  if (encoding == "UTF-8" || encoding == "utf-8") {
    return "UTF-8";
  }
  const Converter converter(encoding);
  return converter ? std::string(converter.canonical_name()) : std::string();
}

/// As much of a text as could be decoded.
struct Decoded {
  std::string text;
  bool complete = true;
};

Decoded decode_utf8(std::string bytes) {
  const std::size_t fault = find_invalid_utf8(bytes);
  bytes.resize(std::min(fault, bytes.size()));
  return {std::move(bytes), fault == std::string_view::npos};
}

Decoded decode(std::string bytes, std::string_view encoding) {
  if (encoding.empty() || same_encoding(encoding, "UTF-8")) {
    return decode_utf8(std::move(bytes));
  }
  Converter converter(encoding);
  if (!converter) {
    raise("FOUT1190", "the encoding '{}' is not known", excerpt(encoding));
  }
  // No encoding gives more than two units for a byte.
  MemoryBudget::require(4 * bytes.size());
  std::u16string units(2 * bytes.size() + 1, u'\0');
  char16_t* end = units.data();
  std::string_view rest = bytes;
  const bool complete = converter.decode(rest, end, end + units.size(), true);
  return {to_utf8({units.data(), end}), complete};
}

/// The place just after a text.
Location end_of(std::string_view text, const std::string& file = {}) {
  const std::string_view line = text.substr(text.rfind('\n') + 1);
  return {file, static_cast<std::size_t>(std::ranges::count(text, '\n')) + 1,
          count_characters(line) + 1};
}

/// The quoted value that follows the word `encoding` in a declaration.
std::string_view encoding_in(std::string_view declaration) {
  const std::size_t open = declaration.find_first_of("'\"", declaration.find("encoding"));
  if (open == std::string_view::npos) {
    return {};
  }
  const std::size_t close = declaration.find(declaration[open], open + 1);
  return close == std::string_view::npos ? std::string_view()
                                         : declaration.substr(open + 1, close - open - 1);
}

/// What follows leading whitespace and XQuery comments.
std::string_view skip_comments(std::string_view query) {
  for (std::size_t depth = 0; !query.empty();) {
    const bool opens = query.starts_with("(:");
    const bool closes = depth > 0 && query.starts_with(":)");
    if (!opens && depth == 0 && !is_space(static_cast<unsigned char>(query.front()))) {
      break;
    }
    depth = depth + (opens ? 1 : 0) - (closes ? 1 : 0);
    query.remove_prefix(opens || closes ? 2 : 1);
  }
  return query;
}

std::string_view declared_query_encoding(std::string_view bytes) {
  const std::string_view query = skip_comments(bytes);
  if (!query.starts_with("xquery")) {
    return {};
  }
  const std::string_view rest = skip_comments(query.substr("xquery"sv.size()));
  const bool declares = rest.starts_with("version") || rest.starts_with("encoding");
  return declares ? encoding_in(rest.substr(0, rest.find(';'))) : std::string_view();
}

/// XQuery A.2.3.
void normalize_line_ends(std::string& text) {
  std::size_t kept = 0;
  char previous = 0;
  for (const char c : text) {
    if (c != '\n' || previous != '\r') {
      text[kept++] = c == '\r' ? '\n' : c;
    }
    previous = c;
  }
  text.resize(kept);
}

}  // namespace

EncodingSignature detect_encoding(std::string_view bytes) {
  static constexpr std::pair<std::string_view, std::string_view> marks[] = {
      {"\xEF\xBB\xBF", "UTF-8"}, {"\xFF\xFE\0\0"sv, "UTF-32LE"}, {"\0\0\xFE\xFF"sv, "UTF-32BE"},
      {"\xFF\xFE", "UTF-16LE"},  {"\xFE\xFF", "UTF-16BE"},
  };
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) {
      return {encoding, mark.size()};
    }
  }
  if (bytes.size() < 2 || (bytes[0] != 0 && bytes[1] != 0)) {
    return {};
  }
  if (bytes.starts_with("\0\0\0"sv)) {
    return {"UTF-32BE"};
  }
  if (bytes.substr(1).starts_with("\0\0\0"sv)) {
    return {"UTF-32LE"};
  }
  return {bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
}

std::string_view declared_xml_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml") || bytes.size() < 6 ||
      !is_space(static_cast<unsigned char>(bytes[5]))) {
    return {};
  }
  const std::string_view name = encoding_in(bytes.substr(0, bytes.find('>')));
  // A declaration that reads as ASCII is not in UTF-16, though editors that convert leave it so.
  const std::string canonical = canonical_name(name);
  const bool wide = canonical.starts_with("UTF-16") || canonical.starts_with("UTF-32");
  return wide ? std::string_view() : name;
}

bool is_known_encoding(std::string_view name) {
  return !canonical_name(name).empty();
}

bool same_encoding(std::string_view name, std::string_view other) {
  const std::string canonical = canonical_name(name);
  return !canonical.empty() && canonical == canonical_name(other);
}

std::string decode_text(std::string bytes, std::string_view encoding) {
  if (!encoding.empty() && !is_known_encoding(encoding)) {
    raise("FOUT1190", "the encoding '{}' is not known", excerpt(encoding));
  }
  if (const EncodingSignature signature = detect_encoding(bytes); signature.mark_bytes > 0) {
    encoding = signature.encoding;
    bytes.erase(0, signature.mark_bytes);
  }
  Decoded decoded = decode(std::move(bytes), encoding);
  if (!decoded.complete) {
    const Location fault = end_of(decoded.text);
    raise(encoding.empty() ? "FOUT1200" : "FOUT1190", "the text is not {} at line {}, column {}",
          encoding.empty() ? "UTF-8, and no other encoding is named," : encoding, fault.line,
          fault.column);
  }
  return std::move(decoded.text);
}

void require_xml_characters(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    if (const char32_t c = next_character(text, at); !is_xml_character(c)) {
      raise("FOUT1190", "line {} has the character U+{:04X}, which XML does not allow",
            end_of(text.substr(0, start)).line, static_cast<std::uint32_t>(c));
    }
  }
}

std::string decode_query(std::string bytes, const std::string& file, std::string_view encoding) {
  const EncodingSignature signature = detect_encoding(bytes);
  bytes.erase(0, signature.mark_bytes);
  std::string name(signature.encoding);
  if (name.empty()) {
    // A declaration is believed only if it reads the same in the encoding that it names.
    name = declared_query_encoding(bytes);
    if (!is_known_encoding(name) || decode("xquery", name).text != "xquery") {
      name = "UTF-8";
    }
  }
  Decoded decoded = decode(bytes, name);
  if (!decoded.complete && !encoding.empty()) {
    name = encoding;
    decoded = decode(bytes, name);
  }
  normalize_line_ends(decoded.text);
  if (!decoded.complete) {
    throw Error("XPST0003", fmt::format("the query has bytes that are not {}; name its encoding "
                                        "with --encoding, such as --encoding windows-1252",
                                        name))
        .locate(end_of(decoded.text, file));
  }
  return std::move(decoded.text);
}

}  // namespace pando
