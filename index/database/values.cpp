#include "index/database/values.hpp"

#include <algorithm>
#include <charconv>

#include "index/store/cipher.hpp"
#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "index/value/namespaces.hpp"
#include "index/value/navigation.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::store {
namespace {

// The fields of a version that points into a document; and that of one that is the value.
constexpr const char* document_field = "document";
constexpr const char* version_field = "version";
constexpr const char* row_field = "row";
constexpr const char* saved_field = "saved";

std::uint64_t number_in(const Version& version, const char* field) {
  const auto found = version.fields.find(field);
  std::uint64_t number = 0;
  if (found != version.fields.end()) {
    std::from_chars(found->second.data(), found->second.data() + found->second.size(), number);
  }
  return number;
}

Write point_to(const Hash& reference, const NodePlace& place) {
  static const EncodedDocument empty = [] {
    TreeBuilder builder;
    builder.start_document();
    builder.end_document();
    return encode_document(builder.finish({"/"}));
  }();
  return {value_name(reference),
          empty,
          std::nullopt,
          {{document_field, place.document.name},
           {version_field, std::to_string(count_of(place.document.version.number))},
           {row_field, std::to_string(place.row)}}};
}

/// Nothing for a removal, or if it points into a version that is gone.
std::optional<NodePlace> place_in(Checkout& checkout, const Binding& entry) {
  const auto document = entry.version.fields.find(document_field);
  if (document == entry.version.fields.end()) {
    return entry.version.root ? std::optional(NodePlace{entry}) : std::nullopt;
  }
  const VersionNumber number{number_in(entry.version, version_field)};
  const std::optional<Version> version = checkout.version(document->second, number);
  if (!version || !version->root) {
    return std::nullopt;
  }
  return NodePlace{{document->second, *version}, number_in(entry.version, row_field)};
}

TableRef table_of(Callback<void(Receiver&)> send) {
  TreeBuilder builder;
  send(builder);
  return builder.finish();
}

[[noreturn]] void raise_not_kept(std::string_view reference) {
  raise("FODC0002", "no value is kept for the reference '{}'", reference);
}

}  // namespace

Write save_value(EncodedDocument value, const Cipher* key) {
  // Scattered, its blocks are shared with those of its other versions, whatever their names.
  Fields fields = fields_for(Placement::scatter);
  fields[saved_field] = std::to_string(milliseconds_now());
  if (key != nullptr) {
    fields[field::key] = key->id();
  }
  std::string name = value_name(value.root);
  value.table = nullptr;
  return {std::move(name), std::move(value), std::nullopt, std::move(fields)};
}

NodePlace find_value(Checkout& checkout, const Hash& reference) {
  const std::string name = value_name(reference);
  const std::vector<Version> entries = checkout.history(name);
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    if (std::optional<NodePlace> place = place_in(checkout, {name, *entry})) {
      return std::move(*place);
    }
  }
  // The hash of a whole document is a reference too, which nobody need have taken.
  NodePlace unnamed{
      {"the value " + reference.hex(), {{}, reference, 0, fields_for(Placement::scatter)}}};
  if (!checkout.blocks(unnamed.document)->load({&reference, 1})) {
    raise_not_kept(reference.hex());
  }
  return unnamed;
}

std::vector<Write> expired_values(Checkout& checkout, std::optional<std::uint64_t> keep) {
  const auto is_wanted = [&](const Binding& entry) {
    const std::optional<NodePlace> place = place_in(checkout, entry);
    if (!place || place->document.name == entry.name) {
      const std::chrono::milliseconds age(milliseconds_now() - entry.version.time);
      return place && age < saved_value_life;
    }
    const VersionNumber latest = checkout.current(place->document.name).number;
    return count_of(latest) - count_of(place->document.version.number) < keep.value_or(UINT64_MAX);
  };
  std::vector<Binding> values;
  checkout.list(std::string(value_prefix), [&](const Binding& value) { values.push_back(value); });
  std::vector<Write> removals;
  for (const Binding& value : values) {
    if (!is_wanted(value) &&
        std::ranges::none_of(checkout.history(value.name), [&](const Version& entry) {
          return is_wanted({value.name, entry});
        })) {
      removals.push_back({value.name, std::nullopt, value.version.number});
    }
  }
  return removals;
}

std::string References::take(Node node, std::optional<NodePlace> place) {
  Hash reference;
  TableRef copy;
  if (place && place->row == 0) {
    reference = place->document.version.root.value();
  } else {
    const bool is_plain = place && !is_encrypted(place->document.version);
    copy = table_of([node](Receiver& out) { pando::replay(node, out); });
    reference = encode_document(copy, {is_plain ? nullptr : key_.get()}).root;
  }
  const std::lock_guard lock(mutex_);
  if (place) {
    taken_.insert_or_assign(reference, Taken{std::move(place)});
  } else if (!followed_.contains(reference)) {
    taken_.try_emplace(reference, Taken{std::nullopt, std::move(copy)});
  }
  return reference.hex();
}

TableRef References::follow(std::string_view reference, const Projection& projection) {
  const std::optional<Hash> hash = Hash::from_hex(reference);
  if (!hash) {
    raise("FODC0005", "'{}' is not a reference, which has 64 hexadecimal digits",
          excerpt(reference));
  }
  std::optional<NodePlace> place;
  {
    const std::lock_guard lock(mutex_);
    if (const auto taken = taken_.find(*hash); taken != taken_.end()) {
      if (taken->second.copy) {
        return taken->second.copy;
      }
      place = taken->second.place;
    }
  }
  if (!checkout_) {
    raise_not_kept(reference);
  }
  if (!place) {
    place = find_value(*checkout_, *hash);
    const std::lock_guard lock(mutex_);
    followed_.insert(*hash);
  }
  if (is_value_name(place->document.name)) {
    place->document.name = "the value " + hash->hex();
  }
  const std::shared_ptr<const StoredTree> tree = open_tree(*checkout_, place->document, key_);
  if (place->row == 0) {
    return decode_document(*tree, {}, projection).table;
  }
  const NodeRef value = subtree_at(*load_tree(tree), place->row);
  return table_of([&value](Receiver& out) { replay(*value, out); });
}

std::vector<Write> References::writes() const {
  const std::lock_guard lock(mutex_);
  std::vector<Write> writes;
  for (const auto& [reference, taken] : taken_) {
    writes.push_back(taken.place
                         ? point_to(reference, *taken.place)
                         : save_value(encode_document(taken.copy, {key_.get()}), key_.get()));
  }
  return writes;
}

}  // namespace pando::store
