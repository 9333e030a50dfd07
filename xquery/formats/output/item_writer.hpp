#pragma once

#include <memory>

#include "xquery/formats/output/escaper.hpp"

namespace pando {

/// An output method: it writes the items of a result, with what stands between them.
class ItemWriter {
public:
  virtual ~ItemWriter() = default;

  virtual void write(const Item& item) = 0;
  /// As Output::begin_element and Output::end_element.
  virtual Receiver* begin_element() { return nullptr; }
  virtual void end_element() {}
  virtual void finish() = 0;
};

/// What a method is made with. All of it outlives the method.
struct WriterSetup {
  const SerializationOptions& options;
  Framing framing;
  Escaper& escaper;
};

/// The xml, xhtml, html and text methods.
std::unique_ptr<ItemWriter> make_document_writer(const WriterSetup& setup);
std::unique_ptr<ItemWriter> make_json_writer(const WriterSetup& setup);
std::unique_ptr<ItemWriter> make_csv_writer(const WriterSetup& setup);
/// With `bare_values`, an atomic item of the result is written as its string value.
std::unique_ptr<ItemWriter> make_adaptive_writer(const WriterSetup& setup, bool bare_values);

/// Puts the item separator, or else a line feed, between items; and for lines, a line feed last.
class ItemSeparator {
public:
  explicit ItemSeparator(const WriterSetup& setup)
      : out_(setup.escaper.out()),
        separator_(setup.options.item_separator.value_or("\n")),
        ends_line_(setup.framing == Framing::lines),
        follows_each_(ends_line_ && separator_.ends_with('\n')) {}

  void before_item() {
    if (std::exchange(has_items_, true) && !follows_each_) {
      out_.write(separator_);
    }
  }
  void after_item() {
    if (follows_each_) {
      out_.write(separator_);
    }
  }
  void finish() {
    if (has_items_ && ends_line_ && !follows_each_) {
      out_.write('\n');
    }
  }
  bool has_items() const { return has_items_; }

private:
  OutputBuffer& out_;
  std::string separator_;
  bool ends_line_;
  /// Whether the separator ends a line, and so follows the last item too.
  bool follows_each_;
  bool has_items_ = false;
};

/// The string value of an atomic item, made in `scratch` if it is not text already.
std::string_view atomic_text(const Item& item, std::string& scratch);

}  // namespace pando
