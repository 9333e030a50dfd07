#include "index/views/join_upkeep.hpp"

#include <algorithm>

#include "index/views/extract.hpp"
#include "index/views/join.hpp"
#include "index/views/sorter.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::views {
namespace {

using store::number_key;

std::string value_key(std::uint32_t column, std::string_view value) {
  return static_cast<char>(column) + number_key(fingerprint(value));
}

/// It leads to all the pages of a tree.
std::string tree_key(std::uint32_t tree) {
  return {static_cast<char>(JoinedPattern::most_nodes + tree)};
}

std::string run_key(std::uint64_t ordinal, const Run& run) {
  return number_key(ordinal) + number_key(run.pages.front().number);
}

}  // namespace

Tuples JoinUpkeep::read_part(std::uint64_t page) {
  return read_page(edit_.records.page(Kind::part, page), names_);
}

std::set<std::string> JoinUpkeep::keys_of(std::uint32_t tree, std::uint64_t page,
                                          const Tuples& tuples) const {
  std::set<std::string> keys{tree_key(tree) + number_key(page)};
  for (const auto& [left, right] : pattern_.joins) {
    const bool is_left = pattern_.columns[left].tree == tree;
    const std::uint32_t column = is_left ? left : right;
    for (std::size_t i = 0; is_left != (pattern_.columns[right].tree == tree) && i < tuples.size();
         ++i) {
      keys.insert(value_key(column, tuples[i][column].value) + number_key(page));
    }
  }
  return keys;
}

void JoinUpkeep::withdraw(const Holding& holding) {
  for (const Run& run : edit_.records.runs_of(holding.ordinal)) {
    edit_.retire(run.pages);
    for (const std::uint64_t ordinal : run.ordinals) {
      edit_.erase(Kind::run, run_key(ordinal, run));
    }
  }
  for (std::uint32_t tree = 0; tree < holding.parts.size(); ++tree) {
    for (const PageRef& page : holding.parts[tree]) {
      for (const std::string& key : keys_of(tree, page.number, read_part(page.number))) {
        edit_.erase(Kind::join_key, key);
      }
      edit_.erase(Kind::part, number_key(page.number));
    }
  }
}

PageRef JoinUpkeep::add(std::uint32_t tree, const Page& page) {
  const PageRef stored = edit_.add_page(Kind::part, page);
  added_[tree].push_back(stored.number);
  return stored;
}

// Each tree's new tuples meet the new ones of the trees before it, and none of those after it. So
// a result with several new parts is made once.
void JoinUpkeep::finish() {
  for (const auto& [tree, pages] : added_) {
    Tuples fresh(pattern_.columns.size());
    for (const std::uint64_t page : pages) {
      const Tuples tuples = read_part(page);
      for (const std::string& key : keys_of(tree, page, tuples)) {
        edit_.transaction.set_state(key_of(edit_.view.id, Kind::join_key, key), "");
      }
      fresh.append(tuples);
    }
    add_runs(join_with_others(std::move(fresh), tree));
  }
}

std::vector<Condition> JoinUpkeep::conditions_for(const Shape& shape, std::uint32_t tree) const {
  std::vector<Condition> conditions;
  for (const auto& [left, right] : pattern_.joins) {
    if (shape[left] && pattern_.columns[right].tree == tree) {
      conditions.push_back({Condition::Kind::same_value, left, right});
    } else if (shape[right] && pattern_.columns[left].tree == tree) {
      conditions.push_back({Condition::Kind::same_value, right, left});
    }
  }
  return conditions;
}

Tuples JoinUpkeep::partners(const Tuples& tuples, std::uint32_t tree,
                            std::span<const Condition> conditions) {
  std::set<std::string> keys;
  for (std::size_t i = 0; i < tuples.size(); ++i) {
    keys.insert(conditions.empty() ? tree_key(tree)
                                   : value_key(conditions.front().right,
                                               tuples[i][conditions.front().left].value));
  }
  std::set<std::uint64_t> pages;
  for (const std::string& key : keys) {
    scan_prefix(
        edit_.transaction.records(), key_of(edit_.view.id, Kind::join_key, key),
        [&](std::string_view page, std::string_view) { pages.insert(store::number_in_key(page)); });
  }
  Tuples found(tuples.width);
  for (const std::uint64_t page : pages) {
    found.append(read_part(page));
  }
  return found;
}

Tuples JoinUpkeep::join_with_others(Tuples tuples, std::uint32_t tree) {
  Shape shape = shape_of(pattern_, tree);
  std::vector<std::uint32_t> others;
  for (std::uint32_t other = 0; other < pattern_.trees.size(); ++other) {
    others.insert(others.end(), other == tree ? 0 : 1, other);
  }
  while (!others.empty()) {
    const auto next = std::ranges::max_element(
        others, {}, [&](std::uint32_t other) { return conditions_for(shape, other).size(); });
    const std::vector<Condition> conditions = conditions_for(shape, *next);
    const Shape theirs = shape_of(pattern_, *next);
    Tuples joined(tuples.width);
    Join(partners(tuples, *next, conditions), shape, theirs, conditions)
        .probe(tuples, [&joined](const Tuples& some) {
          joined.owners = some.owners;
          joined.cells.insert(joined.cells.end(), some.cells.begin(), some.cells.end());
          return true;
        });
    tuples = std::move(joined);
    std::ranges::transform(shape, theirs, shape.begin(),
                           [](auto own, auto other) { return own ? own : other; });
    others.erase(next);
  }
  return tuples;
}

void JoinUpkeep::add_runs(const Tuples& results) {
  std::vector<Slot> roots(pattern_.trees.size());
  for (Slot column = 0; column < pattern_.columns.size(); ++column) {
    if (pattern_.columns[column].node == 0) {
      roots[pattern_.columns[column].tree] = column;
    }
  }
  std::vector<Slot> keys = roots;
  keys.insert(keys.end(), pattern_.order.begin(), pattern_.order.end());
  const ChargedVector<std::uint32_t> order = order_of(results, keys);

  PageWriter writer(shape_of(pattern_), pattern_.order);
  Run run;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Tuple tuple = results[order[i]];
    const bool ends_run = i + 1 == order.size() || !agree(tuple, results[order[i + 1]], roots);
    if (writer.add(tuple) || ends_run) {
      run.pages.push_back(edit_.add_result(writer.take()));
    }
    if (!ends_run) {
      continue;
    }
    for (const Slot root : roots) {
      run.ordinals.push_back(edit_.records.holding(*tuple[root].document).value().ordinal);
    }
    for (const std::uint64_t ordinal : run.ordinals) {
      edit_.put(Kind::run, run_key(ordinal, run), run);
    }
    run = {};
  }
}

}  // namespace pando::views
