#include "xquery/formats/output/output_buffer.hpp"

#include "xquery/formats/encoding.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando {

ByteSink string_sink(std::string& text) {
  return [&text](std::string_view bytes) {
    MemoryBudget::require(text.size() + bytes.size());
    text += bytes;
  };
}

std::optional<Converter> output_converter(std::string_view encoding) {
  if (same_encoding(encoding, "UTF-8")) {
    return std::nullopt;
  }
  Converter converter(same_encoding(encoding, "UTF-16")   ? "UTF-16BE"
                      : same_encoding(encoding, "UTF-32") ? "UTF-32BE"
                                                          : encoding);
  if (!converter) {
    raise("SESU0007", "the output encoding '{}' is not known", excerpt(encoding));
  }
  return converter;
}

OutputBuffer::OutputBuffer(ByteSink sink, std::string_view encoding)
    : sink_(std::move(sink)), converter_(output_converter(encoding)) {}

void OutputBuffer::write_indentation(std::size_t level) {
  // Without a bound, a deep document would give output that grows with the square of its size.
  static const std::string deepest = '\n' + std::string(2 * std::size_t{100}, ' ');
  write(std::string_view(deepest).substr(0, 1 + 2 * level));
}

void OutputBuffer::write_long(std::string_view text) {
  flush();
  if (text.size() > capacity) {
    send(text, false);
  } else {
    write(text);
  }
}

void OutputBuffer::flush() {
  const char* const end = std::exchange(next_, bytes_.get());
  send({bytes_.get(), end}, false);
}

void OutputBuffer::finish() {
  flush();
  send({}, true);
}

void OutputBuffer::send(std::string_view text, bool last) {
  std::string encoded;
  if (converter_) {
    if (!converter_->encode(text, encoded, last)) {
      raise("SERE0008", "the result has a character that {} lacks", converter_->canonical_name());
    }
    text = encoded;
  }
  if (!text.empty()) {
    sink_(text);
  }
}

}  // namespace pando
