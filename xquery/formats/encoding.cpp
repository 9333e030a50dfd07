#include "xquery/formats/encoding.hpp"

#include <algorithm>

#include "xquery/formats/converter.hpp"
#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"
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

Decoded decode_utf8(std::string bytes) {
  const std::size_t fault = find_invalid_utf8(bytes);
  bytes.resize(std::min(fault, bytes.size()));
  return {std::move(bytes), fault == std::string_view::npos};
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
  Decoded decoded = decode_as(std::move(bytes), encoding);
  if (!decoded.complete) {
    const Location fault = location_after(decoded.text);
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
            location_after(text.substr(0, start)).line, static_cast<std::uint32_t>(c));
    }
  }
}

Decoded decode_as(std::string bytes, std::string_view encoding) {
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

std::string_view encoding_in(std::string_view declaration) {
  const std::size_t open = declaration.find_first_of("'\"", declaration.find("encoding"));
  if (open == std::string_view::npos) {
    return {};
  }
  const std::size_t close = declaration.find(declaration[open], open + 1);
  return close == std::string_view::npos ? std::string_view()
                                         : declaration.substr(open + 1, close - open - 1);
}

}  // namespace pando
