#include "index/store/records.hpp"

#include "index/store/failure.hpp"
#include "xquery/formats/packing.hpp"

namespace pando::store {

StoreState::StoreState(const std::string& path, std::size_t map_bytes, lmdb::Access first_access,
                       lmdb::Sync sync)
    : environment(path, map_bytes, sync), tables(path + "/tables"), folder(path) {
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

std::string donor_key(std::string_view name) {
  return "donor:" + std::string(name);
}

std::string history_key(std::string_view name, VersionNumber number) {
  return std::string(name).append(1, '\0').append(number_key(count_of(number)));
}

Version Records::current(std::string_view name) const {
  const std::optional<std::string_view> record = transaction_.get(trees_.names, name);
  return record ? Version::decode(*record) : Version{};
}

std::optional<std::string> Records::state(std::string_view key) const {
  return std::optional<std::string>(state_view(key));
}

std::optional<std::string_view> Records::state_view(std::string_view key) const {
  return transaction_.get(trees_.state, key);
}

void Records::scan_state(std::string_view from,
                         Callback<bool(std::string_view, std::string_view)> visit) const {
  transaction_.scan(trees_.state, from, visit);
}

bool Records::has_names() const {
  return transaction_.last_key(trees_.names).has_value();
}

std::optional<TableHint> Records::table_hint(const Hash& root) const {
  return TableHint::decode(transaction_.get(trees_.tables, root.view()));
}

std::optional<Hash> Records::donor_of(std::string_view name) const {
  const std::optional<std::string_view> root = transaction_.get(trees_.state, donor_key(name));
  return root ? std::optional(Hash::from_bytes(*root)) : std::nullopt;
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

std::optional<std::string_view> Records::block(const Hash& hash) const {
  const std::optional<BlockPlace> place = place_of(hash);
  return place ? std::optional(block_at(*place)) : std::nullopt;
}

void Records::for_each_version(Callback<void(std::string_view, const Version&)> visit) const {
  for (const lmdb::Tree tree : {trees_.history, trees_.names}) {
    transaction_.scan(tree, {}, [&](std::string_view key, std::string_view record) {
      visit(key.substr(0, key.find('\0')), Version::decode(record));
      return true;
    });
  }
}

void Records::for_each_block(Callback<void(const Hash&, const BlockPlace&)> visit) const {
  transaction_.scan(trees_.blocks, {}, [&](std::string_view key, std::string_view record) {
    visit(Hash::from_bytes(key), BlockPlace::decode(record));
    return true;
  });
}

void Records::for_each_table_hint(Callback<void(const Hash&, const TableHint&)> visit) const {
  transaction_.scan(trees_.tables, {}, [&](std::string_view key, std::string_view record) {
    visit(Hash::from_bytes(key), TableHint::decode(record).value_or(TableHint()));
    return true;
  });
}

std::uint64_t Records::bytes() const {
  std::uint64_t bytes = 0;
  for (const lmdb::Tree tree :
       {trees_.blocks, trees_.packs, trees_.names, trees_.history, trees_.tables, trees_.state}) {
    bytes += transaction_.bytes_of(tree);
  }
  return bytes;
}

void walk_blocks(const Hash& root, Callback<std::optional<std::string_view>(const Hash&)> visit) {
  for (std::vector<Hash> ahead{root}; !ahead.empty();) {
    const Hash hash = ahead.back();
    ahead.pop_back();
    if (const std::optional<std::string_view> bytes = visit(hash)) {
      const std::vector<Hash> children = block_children(*bytes);
      ahead.insert(ahead.end(), children.rbegin(), children.rend());
    }
  }
}

}  // namespace pando::store
