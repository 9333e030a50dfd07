#include "xquery/model/provenance.hpp"

#include <algorithm>

namespace pando {
namespace {

/// A query may have two tables of one document.
bool is_same_place(Node left, Node right) {
  return left.row == right.row && left.table->origin().name == right.table->origin().name;
}

}  // namespace

void Provenance::keep(Node stored) {
  tables_.try_emplace(stored.table, stored.table);
}

void Provenance::resume(Row row, Node stored) {
  if (!runs_.empty() && runs_.back().row == row) {
    runs_.pop_back();  // its text ran into the text before
  }
  if (runs_.empty() || this->stored(row) != stored) {
    keep(stored);
    runs_.push_back({row, stored});
  }
}

void Provenance::join(Row row, Node stub) {
  keep(stub);
  stubs_[row] = stub;
}

Node Provenance::stored(Row row) const {
  const Run& run = std::ranges::upper_bound(runs_, row, {}, &Run::row)[-1];
  return {run.stored.table, run.stored.row + (row - run.row)};
}

Node Provenance::in_parent(Row row) const {
  const auto stub = stubs_.find(row);
  return stub == stubs_.end() ? stored(row) : stub->second;
}

void Provenance::finish(Row end) {
  for (auto run = runs_.rbegin(); run != runs_.rend(); end = run++->row) {
    copies_[{run->stored.table->origin().name, run->stored.row}] = {run->row, end - run->row};
  }
  for (const auto& [row, stub] : stubs_) {
    if (!find(stub)) {
      copies_[{stub.table->origin().name, stub.row}] = {row, 1};
    }
  }
}

std::optional<Row> Provenance::find(Node stored) const {
  const std::string_view document = stored.table->origin().name;
  const auto after = copies_.upper_bound({document, stored.row});
  if (after == copies_.begin()) {
    return std::nullopt;
  }
  const auto& [place, copy] = *std::prev(after);
  return place.first == document && stored.row - place.second < copy.rows
             ? std::optional(copy.row + (stored.row - place.second))
             : std::nullopt;
}

std::vector<std::string> Provenance::documents() const {
  std::vector<std::string> names;
  for (const auto& [table, kept] : tables_) {
    names.push_back(table->origin().name);
  }
  return names;
}

Node replica_of(Node node) {
  const auto& provenance = node.table->origin().provenance;
  return provenance ? provenance->stored(node.row) : node;
}

bool is_same_replica(Node left, Node right) {
  if (!left.table->origin().provenance && !right.table->origin().provenance) {
    return left == right;
  }
  return left == right || is_same_place(replica_of(left), replica_of(right));
}

}  // namespace pando
