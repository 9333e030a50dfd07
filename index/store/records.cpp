#include "index/store/records.hpp"

#include <unordered_set>

#include "index/store/failure.hpp"
#include "xquery/formats/packing.hpp"

namespace pando::store {

StoreState::StoreState(const std::string& folder, std::size_t map_bytes, lmdb::Access first_access)
    : environment(folder, map_bytes), tables(folder + "/tables") {
  lmdb::Transaction transaction(environment, first_access);
  trees = {transaction.open("blocks"),  transaction.open("packs"),  transaction.open("names"),
           transaction.open("history"), transaction.open("tables"), transaction.open("state")};
  transaction.commit();
}

std::string BlockPlace::encode() const {
  return Packer().array(3).number(pack).number(offset).number(size).take();
}

BlockPlace BlockPlace::decode(std::string_view bytes) {
  Unpacker unpacker(bytes);
  unpacker.array(3);
  return {unpacker.number(), unpacker.number(), unpacker.number()};
}

std::string number_key(std::uint64_t number) {
  std::string key;
  for (int shift = 56; shift >= 0; shift -= 8) {
    key.push_back(static_cast<char>(number >> shift));
  }
  return key;
}

std::uint64_t number_in_key(std::string_view key) {
  std::uint64_t number = 0;
  for (const char byte : key) {
    number = number << 8 | static_cast<unsigned char>(byte);
  }
  return number;
}

std::string history_key(std::string_view name, VersionNumber number) {
  return std::string(name).append(1, '\0').append(number_key(count_of(number)));
}

Version Records::current(std::string_view name) const {
  const std::optional<std::string_view> record = transaction_.get(trees_.names, name);
  return record ? Version::decode(*record) : Version{};
}

std::optional<std::string> Records::state(std::string_view key) const {
  return std::optional<std::string>(transaction_.get(trees_.state, key));
}

std::optional<TableHint> Records::table_hint(const Hash& root) const {
  return TableHint::decode(transaction_.get(trees_.tables, root.view()));
}

std::optional<BlockPlace> Records::place_of(const Hash& block) const {
  const std::optional<std::string_view> record = transaction_.get(trees_.blocks, block.view());
  return record ? std::optional(BlockPlace::decode(*record)) : std::nullopt;
}

std::string_view Records::block_at(const BlockPlace& place) const {
  const std::optional<std::string_view> pack =
      transaction_.get(trees_.packs, number_key(place.pack));
  if (!pack || place.offset > pack->size() || place.size > pack->size() - place.offset) {
    throw Damaged("pack " + std::to_string(place.pack) + " is missing or cut short");
  }
  return pack->substr(place.offset, place.size);
}

std::vector<Hash> reachable_blocks(const Hash& root,
                                   Callback<std::optional<std::string_view>(const Hash&)> find) {
  struct Visit {
    Hash hash;
    bool children_done;
  };
  std::vector<Hash> found;
  std::unordered_set<Hash> seen;
  std::vector<Visit> to_visit{{root, false}};
  while (!to_visit.empty()) {
    const Visit visit = to_visit.back();
    to_visit.pop_back();
    if (visit.children_done) {
      found.push_back(visit.hash);
    } else if (seen.insert(visit.hash).second) {
      const std::optional<std::string_view> bytes = find(visit.hash);
      if (!bytes) {
        throw Damaged("block " + visit.hash.hex() + " is missing");
      }
      to_visit.push_back({visit.hash, true});
      const std::vector<Hash> children = block_children(*bytes);
      for (auto child = children.rbegin(); child != children.rend(); ++child) {
        to_visit.push_back({*child, false});
      }
    }
  }
  return found;
}

}  // namespace pando::store
