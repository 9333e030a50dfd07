#pragma once

#include <cstring>
#include <memory>
#include <optional>

#include "xquery/formats/converter.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/bytes.hpp"

namespace pando {

/// Gathers UTF-8, and passes it to a sink in the output encoding. Each write is of whole
/// characters.
class OutputBuffer {
public:
  /// Raises SESU0007 for an unknown encoding.
  OutputBuffer(ByteSink sink, std::string_view encoding);

  void write(char c) {
    if (next_ == end_) [[unlikely]] {
      flush();
    }
    *next_++ = c;
  }
  void write(std::string_view text) {
    if (text.size() > room()) [[unlikely]] {
      return write_long(text);
    }
    copy_text(text, next_);
    next_ += text.size();
  }
  template <class... Parts>
  void write_all(const Parts&... parts) {
    (write(parts), ...);
  }
  /// A line feed and two spaces a level.
  void write_indentation(std::size_t level);

  void flush();
  /// Flushes, and returns an encoding that has shift states to its first.
  void finish();

private:
  static constexpr std::size_t capacity = 64 << 10;

  std::size_t room() const { return static_cast<std::size_t>(end_ - next_); }
  void write_long(std::string_view text);
  void send(std::string_view text, bool last);

  std::unique_ptr<char[]> bytes_ = std::make_unique_for_overwrite<char[]>(capacity);
  char* next_ = bytes_.get();
  char* end_ = next_ + capacity;
  ByteSink sink_;
  std::optional<Converter> converter_;  // none for UTF-8
};

/// Appends to a string, within the query's memory budget.
ByteSink string_sink(std::string& text);

/// The converter for an output encoding; none for UTF-8. It writes no byte-order mark.
std::optional<Converter> output_converter(std::string_view encoding);

}  // namespace pando
