#include "xquery/formats/output/item_writer.hpp"
#include "xquery/formats/output/markup_writer.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

/// Sequence normalization (Serialization 2), as the items go by, for the methods that write the
/// result as one document.
class DocumentWriter final : public ItemWriter {
public:
  explicit DocumentWriter(const WriterSetup& setup)
      : options_(setup.options), escaper_(setup.escaper) {
    if (setup.framing == Framing::lines) {
      lines_.emplace(setup);
    }
    if (options_.method != OutputMethod::text) {
      markup_.emplace(options_, options_.method, escaper_).start_document();
    }
  }

  void write(const Item& item) override {
    if (item.type() == Type::array) {
      return write_members(item.as<Array>());
    }
    require_writable(item);
    begin_item(item.is_atomic());
    if (item.is_atomic()) {
      write_text(atomic_text(item, scratch_));
    } else {
      write_node(item.as_node());
    }
    end_element();
  }

  Receiver* begin_element() override {
    Receiver* const receiver = markup_ ? markup_->receiver() : nullptr;
    if (receiver != nullptr) {
      begin_item(false);
    }
    return receiver;
  }

  void end_element() override {
    if (lines_) {
      lines_->after_item();
    }
    if (lines_ && markup_) {
      markup_->end_line();
    }
  }

  void finish() override {
    if (lines_) {
      lines_->finish();
    }
  }

private:
  void write_members(const Array& array) {
    check_stack();
    for (const Sequence& member : array.members()) {
      for (const Item& item : member) {
        write(item);
      }
    }
  }

  void require_writable(const Item& item) const {
    if (is_function(item.type())) {
      raise("SENR0001", "this output method cannot write a {}; the adaptive method can",
            item.type() == Type::map ? "map" : "function");
    }
    // Lines of text have room for the value of an attribute.
    if (item.is_node() && item.as_node().kind() >= NodeKind::attribute && (markup_ || !lines_)) {
      const bool is_attribute = item.as_node().kind() == NodeKind::attribute;
      raise("SENR0001",
            "the {} '{}' cannot be written outside an element; use string() for its value",
            is_attribute ? "attribute" : "namespace", excerpt(item.as_node().name().lexical()));
    }
  }

  void begin_item(bool is_atomic) {
    if (lines_) {
      lines_->before_item();
    } else if (options_.item_separator && has_items_) {
      write_text(*options_.item_separator);
    } else if (is_atomic && after_atomic_) {
      write_text(" ");
    }
    has_items_ = true;
    after_atomic_ = is_atomic;
  }

  void write_text(std::string_view text) {
    if (markup_) {
      markup_->write_text(text);
    } else {
      escaper_.write(text, Escaping::none);
    }
  }

  void write_node(Node node) {
    if (markup_) {
      markup_->write(node);
    } else if (node.kind() != NodeKind::comment &&
               node.kind() != NodeKind::processing_instruction) {
      write_text(node.value());
    }
  }

  const SerializationOptions& options_;
  Escaper& escaper_;
  std::optional<ItemSeparator> lines_;
  std::optional<MarkupWriter> markup_;  // none for the text method
  bool has_items_ = false;
  bool after_atomic_ = false;
  std::string scratch_;
};

}  // namespace

std::unique_ptr<ItemWriter> make_document_writer(const WriterSetup& setup) {
  return std::make_unique<DocumentWriter>(setup);
}

}  // namespace pando
