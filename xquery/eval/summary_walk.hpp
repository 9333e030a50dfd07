#pragma once

#include "xquery/compile/forms.hpp"
#include "xquery/eval/tag_filter.hpp"
#include "xquery/model/table_index.hpp"

namespace pando::eval {

/// In order.
using Paths = std::vector<PathId>;

/// Takes steps in a path summary, as others are taken in a document.
class SummaryWalk {
public:
  explicit SummaryWalk(const NodeTable& table) : index_(*table.index()), names_(table.names()) {}

  /// The paths that the moves lead to. Nothing if the summary cannot tell.
  std::optional<Paths> follow(Paths paths, std::span<const ast::Indexed::Move> moves) const;
  /// Those on which a node of a pattern can lie, if its parent lies on these.
  Paths follow(const Paths& parents, const TreePattern::Node& node) const;

private:
  Paths step(const Paths& from, bool deep, Callback<bool(Tag)> passes) const;

  const TableIndex& index_;
  const NameDictionary& names_;
};

}  // namespace pando::eval
