#pragma once

#include <string>
#include <string_view>

namespace pando {

/// Bytes as valid UTF-8 with no byte-order mark. A mark decides the encoding; else `encoding` does;
/// else it is UTF-8. Raises FOUT1190, with the line of the fault, for an unknown encoding or bytes
/// that are not in it; FOUT1200 if nothing named an encoding and the bytes are not UTF-8.
std::string decode_text(std::string bytes, std::string_view encoding = {});

/// As much of a text as could be decoded.
struct Decoded {
  std::string text;
  bool complete = true;
};
/// It takes no notice of a byte-order mark. Raises FOUT1190 for an unknown encoding.
Decoded decode_as(std::string bytes, std::string_view encoding);

/// Raises FOUT1190 if the text has a character that XML does not allow, as fn:unparsed-text must.
void require_xml_characters(std::string_view text);

/// The encoding that the first bytes of a text show: by a byte-order mark, or by the zero bytes
/// that ASCII has in UTF-16.
struct EncodingSignature {
  std::string_view encoding;  // empty if they show none
  std::size_t mark_bytes = 0;
};
EncodingSignature detect_encoding(std::string_view bytes);

/// The quoted value that follows the word `encoding` in a declaration.
std::string_view encoding_in(std::string_view declaration);

/// The encoding that the XML declaration at the start of `bytes` names; empty if there is none.
std::string_view declared_xml_encoding(std::string_view bytes);

bool is_known_encoding(std::string_view name);
/// Whether two names, such as "latin1" and "ISO-8859-1", mean one encoding.
bool same_encoding(std::string_view name, std::string_view other);

}  // namespace pando
