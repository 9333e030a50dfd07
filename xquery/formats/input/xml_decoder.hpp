#pragma once

#include <optional>

#include "xquery/formats/converter.hpp"
#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/model/error.hpp"

namespace pando {

/// The Error for bytes that another encoding might make sense of.
struct Undecodable : Error {
  explicit Undecodable(Error error) : Error(std::move(error)) {}
};

/// An XML entity as UTF-16, a piece at a time. Xerces could decode it too, but it substitutes for
/// bad bytes in most encodings, and misplaces them in the others.
class XmlDecoder {
public:
  /// UTF-16 and UTF-32 are detected. Else the encoding is `encoding`, the declared one, or UTF-8.
  /// Errors are located in `file`.
  XmlDecoder(ByteStream& bytes, std::string_view encoding, std::string file);

  /// The next piece, valid until the next call; empty at the end.
  std::u16string_view next();

private:
  static constexpr std::size_t piece_size = 32 << 10;

  void refill();
  void choose_encoding(std::string_view encoding);
  bool decode(char16_t*& out);
  void advance_position(std::u16string_view units);
  [[noreturn]] void fail(const std::string& cause) const;

  ByteStream& stream_;
  std::unique_ptr<char[]> bytes_ = std::make_unique_for_overwrite<char[]>(piece_size);
  std::unique_ptr<char16_t[]> units_ = std::make_unique_for_overwrite<char16_t[]>(piece_size);
  std::string_view undecoded_;
  bool ended_ = false;

  std::string encoding_;                // empty if nothing names one
  std::optional<Converter> converter_;  // none for UTF-8
  Location position_;
};

}  // namespace pando
