#pragma once

#include <cstring>
#include <string_view>

/// Copying and searching, tuned for the short texts that documents are made of.
namespace pando {

/// A short text is moved as two pieces that overlap, with no call.
inline void copy_text(std::string_view text, char* out) {
  const char* const in = text.data();
  const std::size_t size = text.size();
  const auto ends = [&](std::size_t piece) {
    std::memcpy(out, in, piece);
    std::memcpy(out + size - piece, in + size - piece, piece);
  };
  if (size > 16) {
    std::memcpy(out, in, size);
  } else if (size >= 8) {
    ends(8);
  } else if (size >= 4) {
    ends(4);
  } else if (size > 0) {
    ends(1);
    out[size / 2] = in[size / 2];
  }
}

/// Where `part` first occurs in `text`, or npos; in linear time.
std::size_t find_text(std::string_view text, std::string_view part);

}  // namespace pando
