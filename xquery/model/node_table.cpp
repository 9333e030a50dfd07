#include "xquery/model/node_table.hpp"

namespace pando {
namespace {

std::atomic<std::uint64_t> next_serial{1};

void fill_parents(const NodeTable& table, std::uint32_t* parents) {
  parents[0] = 0;
  Row open{};
  for (Row row{1}; row < table.end(); ++row) {
    while (table.end(open) <= row) {
      open = open - parents[index_of(open)];
    }
    parents[index_of(row)] = row - open;
    open = table.end(row) > row + 1 ? row : open;
  }
}

}  // namespace

NodeTable::NodeTable(Columns columns, NameDictionary names, bool has_namespaces, Origin origin,
                     std::shared_ptr<const void> memory, std::shared_ptr<const TableIndex> index)
    : columns_(columns),
      parents_(columns.parents),
      origin_(std::move(origin)),
      serial_(next_serial.fetch_add(1, std::memory_order_relaxed)),
      has_namespaces_(has_namespaces),
      names_(std::move(names)),
      memory_(std::move(memory)),
      index_(std::move(index)) {}

const std::uint32_t* NodeTable::derive_parents() const {
  auto derived = std::make_unique_for_overwrite<std::uint32_t[]>(columns_.tags.size());
  fill_parents(*this, derived.get());
  // Of threads that do this at once, the first to finish is believed.
  const std::uint32_t* known = nullptr;
  if (parents_.compare_exchange_strong(known, derived.get(), std::memory_order_acq_rel)) {
    known = derived.get();
    derived_parents_ = std::move(derived);
  }
  return known;
}

bool NodeTable::precedes(const NodeTable& other) const {
  if (named() != other.named()) {
    return named();
  }
  const auto rank = [](const NodeTable& table) {
    const Origin& origin = table.origin_;
    return std::tie(origin.sort_key.empty() ? origin.name : origin.sort_key, origin.name,
                    table.serial_);
  };
  return rank(*this) < rank(other);
}

}  // namespace pando
