#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace pando {

/// Bytes that are read once, in order. A failure is an Error FODC0002 that does not name the file.
class ByteStream {
public:
  virtual ~ByteStream() = default;
  /// Fills the buffer, or as much of it as there are bytes left, and says how much.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// "-" is standard input.
std::unique_ptr<ByteStream> open_file(const std::string& path);
/// The bytes must outlive the stream.
std::unique_ptr<ByteStream> open_bytes(std::string_view bytes);
/// What a stream holds if it starts as gzip does; else its own bytes.
std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> stream);

/// The rest of a stream; an Error if that is more than `limit` bytes.
std::string read_all(ByteStream& stream, std::size_t limit);

/// Whether a path can be read only once, as standard input and pipes can.
bool is_pipe(const std::string& path);

}  // namespace pando
