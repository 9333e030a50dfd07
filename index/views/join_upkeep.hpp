#pragma once

#include "index/views/edit.hpp"
#include "index/views/plan.hpp"

namespace pando::views {

/// Keeps the results of a view with several trees in step with the tuples of each. An index leads
/// from a value to the pages that have it, so a change costs what it joins with.
class JoinUpkeep {
public:
  explicit JoinUpkeep(Edit& edit) : edit_(edit), pattern_(edit.view.pattern) {}

  /// Takes away a document's parts, and retires the results that have any of them.
  void withdraw(const Holding& holding);
  PageRef add(std::uint32_t tree, const Page& page);
  /// Joins what has been added. Its documents' holdings must have been stored.
  void finish();

private:
  Tuples read_part(std::uint64_t page);
  /// The keys that lead to a page, which has these tuples.
  std::set<std::string> keys_of(std::uint32_t tree, std::uint64_t page, const Tuples& tuples) const;
  /// The joins between the trees that tuples have, and another.
  std::vector<Condition> conditions_for(const Shape& shape, std::uint32_t tree) const;
  Tuples partners(const Tuples& tuples, std::uint32_t tree, std::span<const Condition> conditions);
  Tuples join_with_others(Tuples tuples, std::uint32_t tree);
  void add_runs(const Tuples& results);

  Edit& edit_;
  const JoinedPattern& pattern_;
  DocumentNames names_;
  /// By tree, the pages that the index does not lead to yet.
  std::map<std::uint32_t, std::vector<std::uint64_t>> added_;
};

}  // namespace pando::views
