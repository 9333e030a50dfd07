#include "xquery/formats/item_codec.hpp"

#include <algorithm>

#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// Each item starts with its Type, and then one of these.
enum class Form : std::uint8_t { word, bytes, lexical, parts };

template <class Enum>
constexpr std::uint64_t code_of(Enum value) {
  return static_cast<std::uint64_t>(value);
}

void require(bool condition) {
  if (!condition) {
    throw Malformed("a batch of results is malformed");
  }
}

class BatchReader {
public:
  BatchReader(std::string_view batch, Callback<Node(const std::string&)> open)
      : tokens_(batch), open_(open) {}

  std::vector<Sequence> read() {
    tokens_.array();
    document_name_ = tokens_.bytes();
    std::vector<Sequence> sequences;
    while (!tokens_.at_end()) {
      sequences.push_back(sequence());
    }
    return sequences;
  }

private:
  template <class Enum>
  Enum code(Enum last) {
    const std::uint64_t value = tokens_.number();
    require(value <= code_of(last));
    return static_cast<Enum>(value);
  }

  std::string_view text() {
    const std::string_view bytes = tokens_.bytes();
    require(find_invalid_utf8(bytes) == std::string_view::npos);
    return bytes;
  }

  Sequence sequence() {
    check_stack();
    Sequence items;
    while (!tokens_.nil()) {
      items.push_back(item());
    }
    return items;
  }

  Item item() {
    const Type type = code(Type::g_month);
    switch (code(Form::parts)) {
      case Form::word: return from_word(type, tokens_.number());
      case Form::bytes:
        require(is_text(type) || is_binary(type));
        return Item::string(is_text(type) ? text() : tokens_.bytes(), type);
      case Form::lexical: require(is_atomic(type)); return cast(Item::string(text()), type);
      default: return from_parts(type);
    }
  }

  Item from_word(Type type, std::uint64_t word) {
    if (type == Type::node) {
      document_ = document_ ? document_ : open_(document_name_);
      require(word < index_of(document_.table->end()));
      return Node{document_.table, Row{static_cast<std::uint32_t>(word)}};
    }
    if (is_floating(type)) {
      return Item::double_(std::bit_cast<double>(word)).relabelled(type);
    }
    require(is_integer(type));
    return Item::integer(static_cast<std::int64_t>(word), type);
  }

  Item from_parts(Type type) {
    switch (type) {
      case Type::node: return tree();
      case Type::qname: return Item(name());
      case Type::map: return map();
      default: require(type == Type::array); return array();
    }
  }

  Item map() {
    MapBuilder entries;
    while (!tokens_.nil()) {
      Item key = item();
      require(key.is_atomic());
      require(entries.insert(std::move(key), sequence()));
    }
    return entries.finish();
  }

  Item array() {
    std::vector<Sequence> members;
    for (std::uint64_t left = tokens_.number(); left > 0; --left) {
      members.push_back(sequence());
    }
    return make_array(std::move(members));
  }

  /// A name is spelled out where its number first comes.
  QName name() {
    const std::uint64_t id = tokens_.number();
    require(id <= names_.size());
    if (id == names_.size()) {
      const std::string_view uri = text();
      const std::string_view local = text();
      names_.emplace_back(uri, local, text());
    }
    return names_[id];
  }

  Item tree() {
    std::size_t depth = 0;
    do {
      if (tokens_.nil()) {
        require(depth-- > 0);
        builder_.close();
        continue;
      }
      const NodeKind kind = code(NodeKind::namespace_);
      const QName node_name = name();
      const Annotation annotation = code(Annotation::any_type);
      if (kind > NodeKind::element) {
        send_leaf(kind, node_name, text(), annotation, builder_);
        continue;
      }
      kind == NodeKind::document ? builder_.start_document()
                                 : builder_.start_element(node_name, annotation);
      ++depth;
    } while (depth > 0);
    return root_of(builder_.finish());
  }

  Unpacker tokens_;
  Callback<Node(const std::string&)> open_;
  std::string document_name_;
  Node document_;
  std::vector<QName> names_{QName()};
  TreeBuilder builder_;
};

}  // namespace

void BatchWriter::number(std::uint64_t value) {
  tokens_.number(value);
  ++token_count_;
}

void BatchWriter::bytes(std::string_view value) {
  tokens_.bytes(value);
  ++token_count_;
}

void BatchWriter::end_sequence() {
  tokens_.nil();
  ++token_count_;
}

void BatchWriter::name(const QName& name) {
  const std::size_t known = names_.entries().size();
  number(code_of(names_.intern(name)));
  if (names_.entries().size() > known) {
    bytes(name.uri());
    bytes(name.local());
    bytes(name.prefix());
  }
}

void BatchWriter::add(const Sequence& items) {
  check_stack();
  for (const Item& item : items) {
    add(item);
  }
  end_sequence();
}

void BatchWriter::add(const Item& item) {
  const Type type = item.type();
  const auto start = [&](Form form) {
    number(code_of(type));
    number(code_of(form));
  };
  if (item.is_small_integer() || is_floating(type)) {
    start(Form::word);
    number(static_cast<std::uint64_t>(item.as_integer()));
  } else if (is_text(type) || is_binary(type)) {
    start(Form::bytes);
    bytes(item.as_text());
  } else if (type == Type::node && !by_value_) {
    assert(item.as_node().table->origin().name == document_);
    start(Form::word);
    number(index_of(item.as_node().row));
  } else if (type == Type::node) {
    start(Form::parts);
    replay(item.as_node(), *this);
  } else if (type == Type::qname) {
    start(Form::parts);
    name(item.as_qname());
  } else if (type == Type::map) {
    start(Form::parts);
    item.as<Map>().for_each([this](const Item& key, const Sequence& value) {
      add(key);
      add(value);
      return true;
    });
    end_sequence();
  } else if (type == Type::array) {
    start(Form::parts);
    number(item.as<Array>().size());
    for (const Sequence& member : item.as<Array>().members()) {
      add(member);
    }
  } else {
    start(Form::lexical);
    bytes(to_text(item));
  }
}

void BatchWriter::start_node(NodeKind kind, const QName& node_name, Annotation annotation) {
  number(code_of(kind));
  name(node_name);
  number(code_of(annotation));
}

void BatchWriter::leaf(NodeKind kind, const QName& name, std::string_view value,
                       Annotation annotation) {
  start_node(kind, name, annotation);
  bytes(value);
}

std::string BatchWriter::take() {
  names_ = {};
  const std::string tokens = std::exchange(tokens_, {}).take();
  return Packer().array(std::exchange(token_count_, 0) + 1).bytes(document_).packed(tokens).take();
}

std::vector<Sequence> read_batch(std::string_view batch,
                                 Callback<Node(const std::string& document)> open) {
  return BatchReader(batch, open).read();
}

bool holds_any(const Sequence& items, Type type) {
  check_stack();
  const auto within = [type](const Sequence& member) { return holds_any(member, type); };
  return std::ranges::any_of(items, [&](const Item& item) {
    if (item.type() == Type::map) {
      return !item.as<Map>().for_each(
          [&within](const Item& /*key*/, const Sequence& value) { return !within(value); });
    }
    if (item.type() == Type::array) {
      const Array::Members members = item.as<Array>().members();
      return std::any_of(members.begin(), members.end(), within);
    }
    return item.type() == type;
  });
}

}  // namespace pando
