#pragma once

#include "index/active/edges/guard.hpp"
#include "index/active/edges/visit.hpp"

namespace pando {
class TreeBuilder;
}

namespace pando::active {

/// Runs a projection over one document as far as that goes. It keeps what the query can reach, and
/// notes where the rest must go on.
class Cutter {
public:
  /// With `keeps_calls`, the piece must do for any answers that its calls may get. So it takes all
  /// of each element whose calls the query can reach, and lets no guard rest on an answer.
  Cutter(TableRef document, const Visit& visit, bool keeps_calls = false);

  Piece cut(Node top, const Reach& reach) const;

private:
  struct Output;
  class Siblings;

  /// Nothing if the element has only its own content.
  std::optional<Exit> exit_at(Node element, const Reach& reach) const;
  void note_exits(Node top, std::vector<Exit>& exits) const;
  void copy(Node element, const Reach& reach, bool is_top, Output& out) const;
  void copy_children(Node parent, const Reach& reach, Output& out) const;
  /// Whether one of these deep steps may select something below an element.
  bool finds_below(Node element, std::span<const std::uint32_t> steps) const;

  TableRef document_;
  const Visit& visit_;
  const std::vector<Projection::Step>& steps_;
  /// The parents of the edges, in document order.
  std::vector<Row> linked_;
  OpenEnds open_ends_;
  bool keeps_calls_;
};

}  // namespace pando::active
