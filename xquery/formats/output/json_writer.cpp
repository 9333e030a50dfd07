#include <cmath>
#include <unordered_set>

#include "xquery/formats/output/item_writer.hpp"
#include "xquery/formats/output/json_layout.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"

namespace pando {
namespace {

/// Keys that differ can have one string value only if some of them are not strings.
void require_distinct_names(const Map& map) {
  if (map.for_each([](const Item& key, const Sequence&) { return is_text(key.type()); })) {
    return;
  }
  std::unordered_set<std::string> names;
  map.for_each([&](const Item& key, const Sequence&) {
    if (const auto [name, is_new] = names.insert(to_text(key)); !is_new) {
      raise("SERE0022", "two keys of a map would both be the JSON name '{}'", excerpt(*name));
    }
    return true;
  });
}

/// The json method (Serialization 9). As lines, each item of the result is a JSON text of its own.
class JsonWriter final : public ItemWriter {
public:
  explicit JsonWriter(const WriterSetup& setup)
      : options_(setup.options),
        escaper_(setup.escaper),
        out_(escaper_.out()),
        layout_(out_, options_.indent),
        separator_(setup),
        allows_several_(setup.framing == Framing::lines) {
    node_options_.method = options_.json_node_output_method;
  }

  void write(const Item& item) override {
    if (separator_.has_items() && !allows_several_) {
      raise("SERE0023", "JSON cannot hold a sequence of several items; put them in an array");
    }
    separator_.before_item();
    write_item(item);
    separator_.after_item();
  }

  void finish() override {
    if (!separator_.has_items()) {
      write(Item());
    }
    separator_.finish();
  }

private:
  void write_item(const Item& item) {
    switch (item.type()) {
      case Type::none: return out_.write("null");
      case Type::node: return write_string(serialize({&item, 1}, node_options_));
      case Type::map: return write_map(item.as<Map>());
      case Type::array: return write_array(item.as<Array>());
      case Type::function: raise("SERE0021", "a function cannot be written as JSON");
      default: return write_atomic(item);
    }
  }

  void write_atomic(const Item& item) {
    const std::string_view text = atomic_text(item, scratch_);
    if (is_floating(item.type()) && !std::isfinite(item.as_double())) {
      raise("SERE0020", "JSON has no number {}", text);
    }
    if (is_numeric(item.type()) || item.type() == Type::boolean) {
      out_.write(text);
    } else {
      write_string(text);
    }
  }

  void write_string(std::string_view text) {
    out_.write('"');
    escaper_.write(text, Escaping::json_string);
    out_.write('"');
  }

  void write_value(const Sequence& value) {
    check_stack();
    if (value.size() > 1) {
      raise("SERE0023", "JSON cannot hold a sequence of {} items; put them in an array",
            value.size());
    }
    write_item(value.front());
  }

  void write_map(const Map& map) {
    if (!options_.allow_duplicate_names) {
      require_distinct_names(map);
    }
    layout_.open('{');
    map.for_each([&](const Item& key, const Sequence& value) {
      layout_.start_member();
      write_string(atomic_text(key, scratch_));
      layout_.end_name();
      write_value(value);
      return true;
    });
    layout_.close('}');
  }

  void write_array(const Array& array) {
    layout_.open('[');
    for (const Sequence& member : array.members()) {
      layout_.start_member();
      write_value(member);
    }
    layout_.close(']');
  }

  const SerializationOptions& options_;
  SerializationOptions node_options_;
  Escaper& escaper_;
  OutputBuffer& out_;
  JsonLayout layout_;
  ItemSeparator separator_;
  bool allows_several_;
  std::string scratch_;
};

}  // namespace

std::unique_ptr<ItemWriter> make_json_writer(const WriterSetup& setup) {
  return std::make_unique<JsonWriter>(setup);
}

}  // namespace pando
