#include "index/views/navigator.hpp"

namespace pando::views {
namespace {

/// The top of a copy may declare more namespaces than its original did, so the rows below it are
/// counted from its end.
Cell cell_below(const Cell& top, Row row) {
  const NodeTable& copy = *top.subtree.table;
  const Row end = copy.end(top.subtree.row);
  const auto original = [&](Row it) {
    return it == top.subtree.row ? top.id.row : top.id.end - (end - it);
  };
  const Node node{&copy, row};
  return {top.document,
          {original(row), original(copy.end(row)), original(copy.parent(row))},
          node.value(),
          node};
}

}  // namespace

Matcher& Navigator::matcher_for(const NodeTable& table) {
  if (!matcher_ || table_serial_ != table.serial()) {
    const TreePattern* const patterns[] = {&navigation_.pattern};
    table_serial_ = table.serial();
    return matcher_.emplace(Occurrences(table, patterns), navigation_.pattern, wanted_);
  }
  return *matcher_;
}

Tuples Navigator::operator()(const Tuples& tuples) {
  Tuples found(tuples.width);
  found.share(tuples);
  for (std::size_t i = 0; i < tuples.size(); ++i) {
    const Cell& top = tuples[i][navigation_.from];
    Matcher& matcher = matcher_for(*top.subtree.table);
    rows_.clear();
    matcher.match(top.subtree.row, rows_);
    for (std::size_t match = 0; match < rows_.size(); match += matcher.width()) {
      const std::span<Cell> tuple = found.add(tuples[i]);
      bool fits = true;
      for (std::size_t k = 0; fits && k < navigation_.slots.size(); ++k) {
        fits = fill(tuple[navigation_.slots[k]], cell_below(top, rows_[match + k]));
      }
      if (!fits) {
        found.drop_last();
      }
    }
  }
  return found;
}

}  // namespace pando::views
