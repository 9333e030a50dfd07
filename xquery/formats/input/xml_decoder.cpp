#include "xquery/formats/input/xml_decoder.hpp"

#include <algorithm>

#include "xquery/formats/encoding.hpp"
#include "xquery/formats/utf16.hpp"

namespace pando {

XmlDecoder::XmlDecoder(ByteStream& bytes, std::string_view encoding, std::string file)
    : stream_(bytes), undecoded_(bytes_.get(), 0), position_{std::move(file), 1, 1} {
  refill();
  choose_encoding(encoding);
}

void XmlDecoder::refill() {
  const std::size_t kept = undecoded_.size();
  std::memmove(bytes_.get(), undecoded_.data(), kept);
  const std::size_t count = stream_.read({bytes_.get() + kept, piece_size - kept});
  undecoded_ = {bytes_.get(), kept + count};
  ended_ = undecoded_.size() < piece_size;
}

void XmlDecoder::choose_encoding(std::string_view encoding) {
  const EncodingSignature signature = detect_encoding(undecoded_);
  undecoded_.remove_prefix(signature.mark_bytes);
  // A mark of UTF-8 gives way to --encoding: it is sometimes left on a file that was converted.
  const bool wide = !signature.encoding.empty() && signature.encoding != "UTF-8";
  encoding_ = wide || encoding.empty() ? signature.encoding : encoding;
  if (encoding_.empty()) {
    encoding_ = declared_xml_encoding(undecoded_);
  }
  if (!encoding_.empty() && !same_encoding(encoding_, "UTF-8") && !converter_.emplace(encoding_)) {
    const bool printable =
        std::ranges::all_of(encoding_, [](char c) { return c >= ' ' && c <= '~'; });
    fail(fmt::format("the declared encoding '{}' is not known",
                     printable ? excerpt(encoding_) : "?"));
  }
}

bool XmlDecoder::decode(char16_t*& out) {
  if (converter_) {
    return converter_->decode(undecoded_, out, units_.get() + piece_size, ended_);
  }
  widen(undecoded_, out);
  constexpr std::size_t longest_cut_sequence = 3;
  return undecoded_.size() <= (ended_ ? 0 : longest_cut_sequence);
}

std::u16string_view XmlDecoder::next() {
  char16_t* end = units_.get();
  bool sound = decode(end);
  while (sound && end == units_.get() && !ended_) {
    refill();
    sound = decode(end);
  }
  const std::u16string_view piece(units_.get(), end);
  advance_position(piece);
  if (sound) {
    return piece;
  }
  if (converter_) {
    fail(fmt::format("the file has bytes that are not valid in {}", encoding_));
  }
  fail(fmt::format("the byte 0x{:02X} is not valid UTF-8, {}",
                   static_cast<unsigned char>(undecoded_.front()),
                   encoding_.empty() ? "and the file declares no other encoding"
                                     : "which the file is said to be in"));
}

void XmlDecoder::advance_position(std::u16string_view units) {
  const std::size_t lines = count_line_feeds(units);
  position_.line += lines;
  position_.column =
      lines == 0 ? position_.column + units.size() : units.size() - units.rfind(u'\n');
}

void XmlDecoder::fail(const std::string& cause) const {
  throw Undecodable(Error("FODC0002", cause + "; name its real encoding with --encoding, such as "
                                              "--encoding windows-1252")
                        .locate(position_));
}

}  // namespace pando
