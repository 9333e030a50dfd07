#pragma once

#include <string>
#include <string_view>

namespace pando {

/// Bytes as valid UTF-8 with no byte-order mark. A mark decides the encoding; else `encoding` does;
/// else it is UTF-8. Raises FOUT1190, with the line of the fault, for an unknown encoding or bytes
/// that are not in it; FOUT1200 if nothing named an encoding and the bytes are not UTF-8.
std::string decode_text(std::string bytes, std::string_view encoding = {});

/// Raises FOUT1190 if the text has a character that XML does not allow, as fn:unparsed-text must.
void require_xml_characters(std::string_view text);

/// A query file as UTF-8 with line feeds. It may have a byte-order mark, be UTF-16 without one, or
/// name its encoding in its version declaration; `encoding` serves for one that does none of these
/// and is not UTF-8. Throws an Error located in `file`.
std::string decode_query(std::string bytes, const std::string& file,
                         std::string_view encoding = {});

/// The encoding that the first bytes of a text show: by a byte-order mark, or by the zero bytes
/// that ASCII has in UTF-16.
struct EncodingSignature {
  std::string_view encoding;  // empty if they show none
  std::size_t mark_bytes = 0;
};
EncodingSignature detect_encoding(std::string_view bytes);

/// The encoding that the XML declaration at the start of `bytes` names; empty if there is none.
std::string_view declared_xml_encoding(std::string_view bytes);

bool is_known_encoding(std::string_view name);
/// Whether two names, such as "latin1" and "ISO-8859-1", mean one encoding.
bool same_encoding(std::string_view name, std::string_view other);

}  // namespace pando
