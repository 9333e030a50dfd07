#include "xquery/model/node_table.hpp"

namespace pando {
namespace {

std::atomic<std::uint64_t> next_serial{1};

}  // namespace

NodeTable::NodeTable(Columns columns, NameDictionary names, bool has_namespaces, Origin origin,
                     std::shared_ptr<const void> memory, std::shared_ptr<const TableIndex> index)
    : columns_(columns),
      origin_(std::move(origin)),
      serial_(next_serial.fetch_add(1, std::memory_order_relaxed)),
      has_namespaces_(has_namespaces),
      names_(std::move(names)),
      memory_(std::move(memory)),
      index_(std::move(index)) {}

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
