#pragma once

#include <vector>

#include "index/store/content.hpp"
#include "xquery/model/projection.hpp"

namespace pando::store {

/// What a projection still wants of one node's list of entries, at some place in it. It decides
/// from the summaries of links which blocks need not be loaded.
class Selection {
public:
  struct Choice;

  /// For a root block.
  explicit Selection(const Projection& projection);

  /// One choice for each link of a block that starts at this place.
  std::vector<Choice> choose(const Content& content) const;

private:
  struct Search {
    const Projection::Step* step;
    /// How many elements have matched; after a link without a census, at least this many.
    std::uint64_t seen = 0;
  };

  Selection() = default;

  /// Passes a node, and gives the selection for its own entries.
  Selection pass(const Label& label);
  Choice pass(const Summary& link);
  void select(const Projection::Step& step);

  const Projection* projection_ = nullptr;
  std::vector<Search> searches_;
  bool whole_ = false;
  bool above_root_ = false;
  bool in_document_ = false;
  /// The node is selected, and none of its children has come yet.
  bool among_attributes_ = false;
  bool counts_exact_ = true;
};

struct Selection::Choice {
  bool follow = false;
  /// If it is followed: the selection at its start.
  Selection inside;
  /// If not: the elements behind it that a later position counts on.
  std::vector<std::pair<QName, std::uint64_t>> counted;
};

}  // namespace pando::store
