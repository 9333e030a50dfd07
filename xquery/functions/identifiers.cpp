// Functions on node identifiers (Functions and Operators 14.5).

#include <algorithm>
#include <random>

#include "xquery/functions/families.hpp"
#include "xquery/functions/words.hpp"
#include "xquery/model/node_id.hpp"

namespace pando {
namespace {

/// The ID or the IDREF values of one document, each with its attribute, in order of value.
class IdIndex {
public:
  explicit IdIndex(Annotation annotation) : annotation_(annotation) {}

  /// The attributes that hold `value`, in document order. The index of the last document is kept,
  /// so that a query that follows many references reads the document once.
  std::span<const std::pair<std::string_view, Row>> find(const NodeTable& table,
                                                         std::string_view value) {
    if (serial_ != table.serial()) {
      build(table);
    }
    return {std::lower_bound(entries_.begin(), entries_.end(), Entry(value, Row{})),
            std::lower_bound(entries_.begin(), entries_.end(), Entry(value, table.end()))};
  }

private:
  using Entry = std::pair<std::string_view, Row>;

  void build(const NodeTable& table) {
    serial_.reset();
    std::vector<Entry> entries;
    for (Row row{}; row < table.end(); ++row) {
      if (table.kind(row) != NodeKind::attribute) {
        continue;
      }
      const bool is_xml_id = table.name(row).is(ns::xml, "id");
      if ((is_xml_id ? Annotation::id : table.tag(row).annotation()) != annotation_) {
        continue;
      }
      if (annotation_ == Annotation::id) {
        entries.emplace_back(trim(table.value(row)), row);
      } else {
        for_each_word(table.value(row),
                      [&](std::string_view id) { entries.emplace_back(id, row); });
      }
    }
    std::sort(entries.begin(), entries.end());
    entries_ = std::move(entries);
    serial_ = table.serial();
  }

  Annotation annotation_;
  /// The entries point into this table, and are read only when a caller shows that it still lives.
  std::optional<std::uint64_t> serial_;
  std::vector<Entry> entries_;
};

const NodeTable& document_to_search(const Call& call) {
  const Node root = call.item(1).as_node().root();
  if (root.kind() != NodeKind::document) {
    raise("FODC0001", "identifiers are looked up in a document, and this node is not in one");
  }
  return *root.table;
}

Sequence distinct_nodes(const NodeTable& table, std::vector<Row> rows) {
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  Sequence nodes;
  for (const Row row : rows) {
    nodes.push_back(Node{&table, row});
  }
  return nodes;
}

/// Also fn:element-with-id, which differs only for elements that a schema types as xs:ID.
Sequence id(Call& call) {
  thread_local IdIndex index(Annotation::id);
  const NodeTable& table = document_to_search(call);
  std::vector<Row> elements;
  for (const Item& references : call[0]) {
    for_each_word(references.as_text(), [&](std::string_view value) {
      if (const auto holders = index.find(table, value); !holders.empty() && is_ncname(value)) {
        elements.push_back(table.parent(holders.front().second));
      }
    });
  }
  return distinct_nodes(table, std::move(elements));
}

Sequence idref(Call& call) {
  thread_local IdIndex index(Annotation::idrefs);
  const NodeTable& table = document_to_search(call);
  std::vector<std::string_view> ids;
  for (const Item& value : call[0]) {
    ids.push_back(trim(value.as_text()));
  }
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  std::erase_if(ids, [](std::string_view value) { return !is_ncname(value); });

  std::vector<Row> attributes;
  for (const std::string_view value : ids) {
    for (const auto& holder : index.find(table, value)) {
      attributes.push_back(holder.second);
    }
  }
  return distinct_nodes(table, std::move(attributes));
}

/// Letters and digits that tell a table from all others. A document is known by its name, which is
/// the same on every peer; a constructed tree by its serial number, and the process that made it.
std::string table_id(const NodeTable& table) {
  if (!table.named()) {
    static const std::uint32_t process = std::random_device()();
    return fmt::format("t{:08x}{:x}", process, table.serial());
  }
  std::string id = "d";
  for (const char c : table.origin().name) {
    if ((c >= 'a' && c <= 'z') || is_digit(c)) {
      id += c;
    } else {
      id += fmt::format("X{:02x}", static_cast<unsigned char>(c));
    }
  }
  return id;
}

Sequence generate_id(Call& call) {
  if (call[0].empty()) {
    return Item::borrowed("");
  }
  const Node node = call.item(0).as_node();
  return Item::string(fmt::format("{}N{}", table_id(*node.table), index_of(node.row)));
}

Sequence structural_id(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  const Node node = call.item(0).as_node();
  const NodeTable::Origin& origin = node.table->origin();
  const std::string& name = origin.sort_key.empty() ? origin.name : origin.sort_key;
  return Item::string(NodeId::of(node).text(name.empty() ? table_id(*node.table) : name));
}

constexpr Builtin functions[] = {
    {"pando:id(node()?) as xs:string?", structural_id, Uses::identity},
    {"fn:id(xs:string*[, node() = .]) as element()*", id},
    {"fn:element-with-id(xs:string*[, node() = .]) as element()*", id},
    {"fn:idref(xs:string*[, node() = .]) as node()*", idref},
    {"fn:generate-id([node()? = .]) as xs:string", generate_id, Uses::identity},
};

}  // namespace

Family identifier_functions() {
  return functions;
}

}  // namespace pando
