#include <cmath>

#include "xquery/formats/output/item_writer.hpp"
#include "xquery/formats/output/markup_writer.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/number_text.hpp"

namespace pando {
namespace {

/// As format-number with the picture `0.0##########################e0`.
std::string scientific(const Item& number) {
  const ShortestDigits shortest = shortest_digits(number);
  std::string digits = std::to_string(std::abs(shortest.coefficient));
  const int exponent =
      shortest.coefficient == 0 ? 0 : shortest.exponent + static_cast<int>(digits.size()) - 1;
  digits.resize(std::max<std::size_t>(digits.find_last_not_of('0') + 1, 2), '0');
  return fmt::format("{}{}.{}e{}", std::signbit(number.as_double()) ? "-" : "", digits.front(),
                     digits.substr(1), exponent);
}

std::string function_name(const QName& name) {
  static constexpr std::pair<std::string_view, std::string_view> prefixes[] = {
      {ns::fn, "fn"}, {ns::math, "math"}, {ns::map, "map"}, {ns::array, "array"}, {ns::xs, "xs"}};
  for (const auto& [uri, prefix] : prefixes) {
    if (name.uri() == uri) {
      return fmt::format("{}:{}", prefix, name.local());
    }
  }
  return name ? name.expanded() : "(anonymous-function)";
}

/// The adaptive method (Serialization 10), which can write any item.
class AdaptiveWriter final : public ItemWriter {
public:
  AdaptiveWriter(const WriterSetup& setup, bool bare_values)
      : escaper_(setup.escaper),
        out_(escaper_.out()),
        separator_(setup),
        markup_(setup.options, OutputMethod::xml, escaper_),
        bare_values_(bare_values) {
    if (bare_values_) {
      markup_.start_document();
    }
  }

  void write(const Item& item) override {
    separator_.before_item();
    if (bare_values_ && item.is_atomic()) {
      escaper_.write(atomic_text(item, scratch_), Escaping::none);
    } else {
      write_item(item);
    }
    end_element();
  }

  Receiver* begin_element() override {
    if (markup_.receiver() != nullptr) {
      separator_.before_item();
      start_node();
    }
    return markup_.receiver();
  }

  void end_element() override {
    separator_.after_item();
    markup_.end_line();
  }

  void finish() override { separator_.finish(); }

private:
  void write_item(const Item& item) {
    switch (item.type()) {
      case Type::node: return write_node(item.as_node());
      case Type::map: return write_map(item.as<Map>());
      case Type::array: return write_array(item.as<Array>());
      case Type::function: return write_function(item.as<Function>());
      default: return write_atomic(item);
    }
  }

  /// The method makes a document of each node; with bare values, the whole output is one.
  void start_node() {
    if (!bare_values_) {
      markup_.start_document();
    }
  }

  void write_node(Node node) {
    if (node.kind() < NodeKind::attribute) {
      start_node();
      markup_.write(node);
      return markup_.end_line();
    }
    const std::string_view name = node.name().lexical();
    if (node.kind() == NodeKind::namespace_) {
      out_.write(name.empty() ? "xmlns" : "xmlns:");
    }
    escaper_.write_literal(name);
    out_.write("=\"");
    escaper_.write(node.value(), Escaping::xml_attribute);
    out_.write('"');
  }

  void write_atomic(const Item& item) {
    const Type type = item.type();
    if (is_text(type)) {
      write_quoted(item.as_text());
    } else if (type == Type::boolean) {
      out_.write(item.as_boolean() ? "true()" : "false()");
    } else if (type == Type::double_ && std::isfinite(item.as_double())) {
      out_.write(scientific(item));
    } else if (type == Type::double_ || is_decimal(type)) {
      out_.write(atomic_text(item, scratch_));
    } else if (type == Type::qname || type == Type::notation) {
      escaper_.write_literal(item.as_qname().expanded());
    } else {
      out_.write_all(name_of(primitive_of(type)), "(\"", atomic_text(item, scratch_), "\")");
    }
  }

  void write_quoted(std::string_view text) {
    out_.write('"');
    for (std::size_t quote = text.find('"'); quote != std::string_view::npos;
         quote = text.find('"')) {
      escaper_.write(text.substr(0, quote), Escaping::none);
      out_.write("\"\"");
      text.remove_prefix(quote + 1);
    }
    escaper_.write(text, Escaping::none);
    out_.write('"');
  }

  void write_function(const Function& function) {
    escaper_.write_literal(fmt::format("{}#{}", function_name(function.name()), function.arity()));
  }

  void write_map(const Map& map) {
    std::string_view comma;
    out_.write("map{");
    map.for_each([&](const Item& key, const Sequence& value) {
      out_.write(std::exchange(comma, ","));
      write_atomic(key);
      out_.write(':');
      write_value(value);
      return true;
    });
    out_.write('}');
  }

  void write_array(const Array& array) {
    std::string_view comma;
    out_.write('[');
    for (const Sequence& member : array.members()) {
      out_.write(std::exchange(comma, ","));
      write_value(member);
    }
    out_.write(']');
  }

  void write_value(const Sequence& value) {
    check_stack();
    if (value.size() == 1) {
      return write_item(value.front());
    }
    std::string_view comma;
    out_.write('(');
    for (const Item& item : value) {
      out_.write(std::exchange(comma, ","));
      write_item(item);
    }
    out_.write(')');
  }

  Escaper& escaper_;
  OutputBuffer& out_;
  ItemSeparator separator_;
  MarkupWriter markup_;
  bool bare_values_;
  std::string scratch_;
};

}  // namespace

std::unique_ptr<ItemWriter> make_adaptive_writer(const WriterSetup& setup, bool bare_values) {
  return std::make_unique<AdaptiveWriter>(setup, bare_values);
}

}  // namespace pando
