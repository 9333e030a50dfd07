#pragma once

#include <string>

#include "xquery/model/cast.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {

/// Collects the text of a result within the query's memory budget. It borrows the buffer that the
/// thread's last builder used, so that a short result costs no allocation but its own.
class TextBuilder {
public:
  TextBuilder() { text_.swap(spare()); }
  TextBuilder(const TextBuilder&) = delete;
  TextBuilder& operator=(const TextBuilder&) = delete;
  ~TextBuilder() {
    if (text_.capacity() <= small_bytes) {
      text_.clear();
      text_.swap(spare());
    }
  }

  void append(std::string_view text) {
    make_room(text.size());
    text_ += text;
  }
  void append(char32_t character) {
    make_room(sizeof character);
    append_character(text_, character);
  }
  /// The canonical text of an atomic item.
  void append(const Item& value) {
    if (is_text(value.type())) {
      append(value.as_text());
    } else {
      make_room(0);
      append_text(text_, value);
    }
  }

  std::string_view view() const { return text_; }
  Item finish() const { return Item::string(text_); }

private:
  static constexpr std::size_t small_bytes = std::size_t{64} << 10;

  static std::string& spare() {
    thread_local std::string buffer;
    return buffer;
  }

  void make_room(std::size_t bytes) {
    if (const std::size_t needed = text_.size() + bytes; needed > allowed_) {
      allowed_ = needed + needed / 2;
      MemoryBudget::require(allowed_);
    }
  }

  std::string text_;
  std::size_t allowed_ = small_bytes;
};

}  // namespace pando
