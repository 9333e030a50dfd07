#include "xquery/model/tree_builder.hpp"

#include <algorithm>

#include "xquery/model/bytes.hpp"
#include "xquery/model/charged_vector.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando {
namespace {

/// A tree up to this size is copied into one allocation, and the builder keeps its buffers.
constexpr std::size_t largest_compacted = 4 << 20;

void check_text_size(std::size_t bytes) {
  if (bytes > limits::document_text_bytes) [[unlikely]] {
    raise("XPDY0130", "a document has more than {} bytes of text", limits::document_text_bytes);
  }
}

void check_node_count(std::size_t nodes) {
  if (nodes > limits::document_nodes) [[unlikely]] {
    raise("XPDY0130", "a document has more than {} nodes", limits::document_nodes);
  }
}

}  // namespace

inline void TreeBuilder::add_row(Tag tag, std::uint32_t extent) {
  const auto row = static_cast<std::uint32_t>(storage_.tags.size());
  check_node_count(std::size_t{row} + 1);
  storage_.tags.push_back(tag);
  storage_.extents.push_back(extent);
  storage_.parents.push_back(open_.empty() ? 0 : Row{row} - open_.back());
  storage_.offsets.push_back(static_cast<std::uint32_t>(storage_.text.size()));
  in_text_ = false;
}

inline std::uint32_t TreeBuilder::add_value(std::string_view value) {
  Column<char>& values = storage_.values;
  const auto offset = static_cast<std::uint32_t>(values.size());
  check_text_size(values.size() + value.size());
  const auto length = static_cast<std::uint32_t>(value.size());
  values.push_back(static_cast<char>(std::min(length, 255U)));
  if (length >= 255) {
    values.append(reinterpret_cast<const char*>(&length), sizeof length);
  }
  copy_text(value, values.extend(value.size()));
  return offset;
}

inline void TreeBuilder::add_text(std::string_view text) {
  check_text_size(storage_.text.size() + text.size());
  copy_text(text, storage_.text.extend(text.size()));
}

void TreeBuilder::add_value_row(Tag tag, std::string_view value) {
  add_row(tag, add_value(value));
}

void TreeBuilder::open(Tag tag) {
  if (open_.size() > limits::document_depth) {
    raise("XPDY0130", "elements are nested more than {} deep", limits::document_depth);
  }
  add_row(tag, 1);
  open_.push_back(Row{static_cast<std::uint32_t>(storage_.tags.size() - 1)});
}

void TreeBuilder::close() {
  const std::uint32_t row = index_of(open_.back());
  open_.pop_back();
  storage_.extents[row] = static_cast<std::uint32_t>(storage_.tags.size()) - row;
  in_text_ = false;
}

void TreeBuilder::start_document() {
  open(Tag::of(NodeKind::document));
}

void TreeBuilder::start_element(NameId name, Annotation annotation) {
  open(Tag::of(NodeKind::element, name, annotation));
}

void TreeBuilder::declare_namespace(std::string_view prefix, std::string_view uri) {
  has_namespaces_ = true;
  add_value_row(Tag::of(NodeKind::namespace_, prefix.empty() ? NameId{} : intern(QName(prefix))),
                uri);
}

void TreeBuilder::attribute(NameId name, std::string_view value, Annotation annotation) {
  add_value_row(Tag::of(NodeKind::attribute, name, annotation), value);
}

void TreeBuilder::text(std::string_view text) {
  if (text.empty() && !open_.empty()) {
    return;
  }
  if (!in_text_) {
    add_row(Tag::of(NodeKind::text), 1);
    in_text_ = true;
  }
  add_text(text);
}

void TreeBuilder::comment(std::string_view text) {
  add_value_row(Tag::of(NodeKind::comment), text);
}

void TreeBuilder::processing_instruction(const QName& target, std::string_view data) {
  add_value_row(Tag::of(NodeKind::processing_instruction, intern(target)), data);
}

void TreeBuilder::copy_siblings(Node sibling, Row end) {
  const NodeTable& source = *sibling.table;
  Row first = sibling.row;
  if (source.kind(first) == NodeKind::text) {
    text(source.value(first));  // it may continue the text before it
    ++first;
  }
  if (first == end) {
    return;
  }

  // Sizes and parents are relative, so the rows carry over with only names and offsets changed.
  const NodeTable::Columns& from = source.columns();
  const std::uint32_t begin = index_of(first);
  const std::uint32_t count = end - first;
  const auto base = static_cast<std::uint32_t>(storage_.tags.size());
  check_node_count(std::size_t{base} + count);
  const std::uint32_t shift =
      static_cast<std::uint32_t>(storage_.text.size()) - from.offsets[begin];
  add_text(
      from.text.substr(from.offsets[begin], from.offsets[begin + count] - from.offsets[begin]));
  storage_.extents.append(from.extents + begin, count);
  storage_.parents.append(source.parents() + begin, count);
  Tag* const tags = storage_.tags.extend(count);
  std::uint32_t* const offsets = storage_.offsets.extend(count);
  // Of many rows, each name is looked up once.
  const std::size_t name_count = source.names().entries().size() + 1;
  std::vector<NameId> own_names(count > 4 * name_count ? name_count : 0);
  const auto own_name = [&](NameId name) {
    if (own_names.empty()) {
      return name == NameId{} ? name : intern(source.names()[name]);
    }
    NameId& known = own_names[static_cast<std::uint32_t>(name)];
    if (known == NameId{} && name != NameId{}) [[unlikely]] {
      known = intern(source.names()[name]);
    }
    return known;
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    const Tag tag = from.tags[begin + i];
    tags[i] = Tag::of(tag.kind(), own_name(tag.name()), tag.annotation());
    offsets[i] = from.offsets[begin + i] + shift;
    if (!tag.in_text_heap()) {
      storage_.extents[base + i] = add_value(source.value(first + i));
      has_namespaces_ = has_namespaces_ || tag.kind() == NodeKind::namespace_;
    }
  }
  for (Row child = first; child < end; child = source.end(child)) {
    const Row copy = Row{base} + (child - first);
    storage_.parents[index_of(copy)] = copy - open_.back();
    in_text_ = source.kind(child) == NodeKind::text;
  }
}

TableRef TreeBuilder::finish(NodeTable::Origin origin) {
  assert(open_.empty() && storage_.tags.size() > 0);
  storage_.offsets.push_back(static_cast<std::uint32_t>(storage_.text.size()));
  in_text_ = false;
  const auto columns_in = [](Storage& storage, auto place) {
    NodeTable::Columns columns;
    columns.tags = {place(storage.tags), storage.tags.size()};
    columns.extents = place(storage.extents);
    columns.parents = place(storage.parents);
    columns.offsets = place(storage.offsets);
    columns.text = {place(storage.text), storage.text.size()};
    columns.values = {place(storage.values), storage.values.size()};
    return columns;
  };

  NodeTable::Columns columns;
  std::shared_ptr<const void> memory;
  const std::size_t bytes =
      4 * storage_.offsets.bytes() + storage_.text.bytes() + storage_.values.bytes();
  // A named table is the query's data, not its working memory, and is not charged to it.
  const bool charged = origin.name.empty();
  if (bytes <= largest_compacted) {
    const std::size_t words = bytes / sizeof(std::uint32_t) + 1;
    auto block = charged ? std::allocate_shared_for_overwrite<std::uint32_t[]>(
                               ChargedAllocator<std::uint32_t>(), words)
                         : std::make_shared_for_overwrite<std::uint32_t[]>(words);
    char* next = reinterpret_cast<char*>(block.get());
    columns = columns_in(storage_, [&next]<class T>(const Column<T>& column) {
      T* const copy = reinterpret_cast<T*>(std::exchange(next, next + column.bytes()));
      std::copy_n(column.data(), column.size(), copy);
      return copy;
    });
    memory = std::move(block);
    storage_.clear();
  } else {
    struct Kept {
      Storage storage;
      MemoryCharge charge;
    };
    auto kept = std::make_shared<Kept>();
    kept->charge.add(charged ? bytes : 0);
    kept->storage = std::exchange(storage_, {});
    columns = columns_in(kept->storage, [](const auto& column) { return column.data(); });
    memory = std::move(kept);
  }
  return make_ref<NodeTable>(columns, std::exchange(names_, {}),
                             std::exchange(has_namespaces_, false), std::move(origin),
                             std::move(memory));
}

void TreeBuilder::discard() {
  storage_.clear();
  names_ = {};
  open_.clear();
  in_text_ = false;
  has_namespaces_ = false;
}

void TreeBuilder::Storage::clear() {
  tags.clear();
  extents.clear();
  parents.clear();
  offsets.clear();
  text.clear();
  values.clear();
}

}  // namespace pando
