#include "xquery/formats/json/json_reader.hpp"

#include <unordered_set>

#include "xquery/formats/json/json_escape.hpp"
#include "xquery/formats/json/json_parser.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using Duplicates = JsonOptions::Duplicates;

class StringDecoder {
public:
  explicit StringDecoder(const JsonOptions& options) : options_(options) {}

  /// Valid until the next call.
  std::string_view decode(JsonString string) {
    if (string.is_plain) {
      return string.source;
    }
    text_.clear();
    string.for_each([this](char32_t c, std::string_view source) { append(c, source); });
    return text_;
  }

private:
  void append(char32_t c, std::string_view source) {
    if (options_.escape && (is_json_special(c) || !is_xml_character(c))) {
      text_ += json_escape(c);
    } else if (is_xml_character(c)) {
      append_character(text_, c);
    } else if (options_.fallback) {
      text_ += options_.fallback(source.starts_with('\\') ? std::string(source) : json_escape(c));
      MemoryBudget::require(text_.size());
    } else {
      append_character(text_, 0xFFFD);
    }
  }

  const JsonOptions& options_;
  std::string text_;
};

[[noreturn]] void raise_duplicate(std::string_view name) {
  raise("FOJS0003", "a JSON object has the name '{}' twice", excerpt(name));
}

class ValueBuilder final : public JsonHandler {
public:
  explicit ValueBuilder(const JsonOptions& options)
      : duplicates_(options.duplicates), strings_(options) {}

  Item result() const { return values_.front(); }

  void start_object() override { starts_.push_back(values_.size()); }
  void key(JsonString name) override { string(name); }
  void end_object() override {
    const std::span<Item> entries = open_values();
    MapBuilder map;
    map.reserve(entries.size() / 2);
    for (std::size_t i = 0; i < entries.size(); i += 2) {
      insert(map, entries[i], entries[i + 1]);
    }
    close(map.finish());
  }

  void start_array() override { starts_.push_back(values_.size()); }
  void end_array() override {
    const std::span<Item> members = open_values();
    close(make_array({std::move_iterator(members.begin()), std::move_iterator(members.end())}));
  }

  void string(JsonString value) override {
    values_.push_back(Item::string(strings_.decode(value)));
  }
  void number(std::string_view text) override {
    values_.push_back(Item::double_(parse_double(text).value()));
  }
  void boolean(bool value) override { values_.push_back(Item::boolean(value)); }
  void null() override { values_.emplace_back(); }

private:
  std::span<Item> open_values() { return std::span(values_).subspan(starts_.back()); }

  void insert(MapBuilder& map, const Item& key, const Item& value) const {
    if (map.insert(key, value)) {
      return;
    }
    if (duplicates_ == Duplicates::reject) {
      raise_duplicate(key.as_text());
    }
    if (duplicates_ == Duplicates::use_last) {
      *map.find(key) = value;
    }
  }

  void close(Item container) {
    values_.resize(starts_.back());
    starts_.pop_back();
    values_.push_back(std::move(container));
  }

  Duplicates duplicates_;
  StringDecoder strings_;
  /// The names and values of all open objects and arrays, and where those of each start.
  ChargedVector<Item> values_;
  std::vector<std::size_t> starts_;
};

class XmlBuilder final : public JsonHandler {
public:
  explicit XmlBuilder(const JsonOptions& options) : options_(options), strings_(options) {
    tree_.start_document();
  }

  TableRef finish(const std::string& base_uri) {
    tree_.end_document();
    return tree_.finish({.base_uri = base_uri});
  }

  void start_object() override {
    open(names().map);
    seen_.emplace_back();
  }
  void key(JsonString name) override {
    key_ = strings_.decode(name);
    has_key_ = true;
    if (options_.duplicates == Duplicates::retain || seen_.back().insert(key_).second) {
      return;
    }
    if (options_.duplicates == Duplicates::reject) {
      raise_duplicate(key_);
    }
    skipped_depth_ = std::min(skipped_depth_, depth_);
  }
  void end_object() override {
    seen_.pop_back();
    close();
  }
  void start_array() override { open(names().array); }
  void end_array() override { close(); }

  void string(JsonString value) override { add(names().string, strings_.decode(value)); }
  void number(std::string_view text) override { add(names().number, text); }
  void boolean(bool value) override { add(names().boolean, value ? "true" : "false"); }
  void null() override { add(names().null, {}); }

private:
  struct Names {
    QName map{ns::fn, "map"}, array{ns::fn, "array"}, string{ns::fn, "string"};
    QName number{ns::fn, "number"}, boolean{ns::fn, "boolean"}, null{ns::fn, "null"};
    QName key{"key"}, escaped{"escaped"}, escaped_key{"escaped-key"};
  };
  static const Names& names() {
    static const Names shared;
    return shared;
  }

  static constexpr std::size_t nothing_skipped = SIZE_MAX;
  bool skipping() const { return skipped_depth_ != nothing_skipped; }

  void mark_if_escaped(const QName& attribute, std::string_view text) {
    if (options_.escape && text.find('\\') != std::string_view::npos) {
      tree_.attribute(attribute, "true", {});
    }
  }

  void open(const QName& name) {
    const bool has_key = std::exchange(has_key_, false);
    ++depth_;
    if (skipping()) {
      return;
    }
    tree_.start_element(name, {});
    if (depth_ == 1) {
      tree_.declare_namespace("", ns::fn);
    }
    if (has_key) {
      tree_.attribute(names().key, key_, {});
      mark_if_escaped(names().escaped_key, key_);
    }
  }

  void close() {
    --depth_;
    if (!skipping()) {
      tree_.close();
    } else if (depth_ == skipped_depth_) {
      skipped_depth_ = nothing_skipped;
    }
  }

  void add(const QName& name, std::string_view text) {
    open(name);
    if (!skipping()) {
      mark_if_escaped(names().escaped, text);
      tree_.text(text);
    }
    close();
  }

  const JsonOptions& options_;
  StringDecoder strings_;
  TreeBuilder tree_;
  std::string key_;
  bool has_key_ = false;
  std::size_t depth_ = 0;
  /// The depth of the object whose present member is a duplicate to leave out.
  std::size_t skipped_depth_ = nothing_skipped;
  std::vector<std::unordered_set<std::string>> seen_;
};

}  // namespace

Item json_to_value(std::string_view text, const JsonOptions& options) {
  ValueBuilder builder(options);
  parse_json(text, builder);
  return builder.result();
}

TableRef json_to_xml(std::string_view text, const JsonOptions& options,
                     const std::string& base_uri) {
  XmlBuilder builder(options);
  parse_json(text, builder);
  return builder.finish(base_uri);
}

}  // namespace pando
