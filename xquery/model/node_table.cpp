#include "xquery/model/node_table.hpp"

namespace pando {
namespace {

std::atomic<std::uint64_t> next_serial{1};

}  // namespace

NodeTable::NodeTable(Columns columns, NameDictionary names, bool has_namespaces, Origin origin,
                     std::shared_ptr<const void> memory)
    : columns_(columns),
      origin_(std::move(origin)),
      serial_(next_serial.fetch_add(1, std::memory_order_relaxed)),
      has_namespaces_(has_namespaces),
      names_(std::move(names)),
      memory_(std::move(memory)) {}

bool NodeTable::precedes(const NodeTable& other) const {
  if (named() != other.named()) {
    return named();
  }
  const int by_name = origin_.name.compare(other.origin_.name);
  return by_name != 0 ? by_name < 0 : serial_ < other.serial_;
}

}  // namespace pando
