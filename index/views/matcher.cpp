#include "index/views/matcher.hpp"

#include <algorithm>
#include <unordered_map>

#include "xquery/model/error.hpp"
#include "xquery/model/keywords.hpp"

namespace pando::views {
namespace {

/// With more pairs than this, a join is made by hashing.
constexpr std::size_t most_compared = 64;

NodeKind kind_of(const TreePattern::Node& node) {
  return node.attribute ? NodeKind::attribute : node.text ? NodeKind::text : NodeKind::element;
}

bool has_name(const TreePattern::Node& test, const QName& name) {
  return (test.name.empty() || test.name == name.local()) && (!test.uri || test.uri == name.uri());
}

bool has_value(const TreePattern::Node& test, std::string_view value) {
  const auto is_among = [value](const TreePattern::Values& values) {
    return std::binary_search(values.texts.begin(), values.texts.end(), value);
  };
  const auto is_in = [value](const std::string& part) { return value.find(part) != value.npos; };
  return std::ranges::all_of(test.values, is_among) && std::ranges::all_of(test.substrings, is_in);
}

void check_size(const std::vector<Row>& tuples) {
  if (tuples.size() > Matcher::most_rows) {
    raise("XPDY0130", "the tuples of one document have more than {} nodes", Matcher::most_rows);
  }
}

}  // namespace

bool passes(const TreePattern::Node& test, std::string_view value, Node node) {
  const auto is_in = [node](const std::string& words) { return Phrase(words).lies_in(node); };
  return has_value(test, value) &&
         (!node || (has_name(test, node.name()) && std::ranges::all_of(test.words, is_in)));
}

Occurrences::Occurrences(const NodeTable& table, std::span<const TreePattern* const> patterns)
    : table_(table), rows_(table.names().entries().size() + 1) {
  std::set<std::string_view> labels;
  for (const TreePattern* pattern : patterns) {
    for (const TreePattern::Node& node : pattern->nodes) {
      labels.insert(node.name);
    }
  }
  std::vector<char> is_wanted{false};
  for (const QName& name : table.names().entries()) {
    is_wanted.push_back(static_cast<char>(labels.contains(name.local())));
  }
  for (Row row{}; row < table.end(); ++row) {
    if (const auto name = static_cast<std::uint32_t>(table.tag(row).name()); is_wanted[name]) {
      rows_[name].push_back(row);
    }
  }
}

std::vector<Row> Occurrences::of(const TreePattern::Node& node) const {
  const NodeKind kind = kind_of(node);
  std::vector<Row> rows;
  for (Row row{}; node.name.empty() && row < table_.end(); ++row) {
    if (table_.kind(row) == kind && (!node.uri || has_name(node, table_.name(row)))) {
      rows.push_back(row);
    }
  }
  for (std::uint32_t name = 1; !node.name.empty() && name < rows_.size(); ++name) {
    if (!rows_[name].empty() && has_name(node, table_.names()[NameId{name}])) {
      const auto merged = std::ssize(rows);
      std::ranges::copy_if(rows_[name], std::back_inserter(rows),
                           [&](Row row) { return table_.kind(row) == kind; });
      std::inplace_merge(rows.begin(), rows.begin() + merged, rows.end());
    }
  }
  return rows;
}

Matcher::Matcher(const Occurrences& occurrences, const TreePattern& pattern,
                 std::span<const std::uint32_t> wanted, std::span<const Join> joins)
    : table_(occurrences.table()), pattern_(pattern), stops_(pattern.nodes.size()) {
  assign_places(wanted);
  for (const auto& [left, right] : joins) {
    assign_join(wanted[left], wanted[right]);
  }
  sift(occurrences);
}

void Matcher::assign_places(std::span<const std::uint32_t> wanted) {
  for (const std::uint32_t node : wanted) {
    stops_[node].place = width_++;
  }
  for (auto node = static_cast<std::uint32_t>(stops_.size()); --node > 0;) {
    Stop& stop = stops_[node];
    if (!stop.place && stop.branches.size() > 1) {
      stop.place = width_++;
    }
    std::vector<std::uint32_t>& above = stops_[pattern_.nodes[node].parent].branches;
    if (stop.place || !stop.branches.empty()) {
      above.insert(above.begin(), stop.place ? node : stop.branches.front());
    }
  }
}

// The join is made where the ways to its ends part, when the later of the two branches is added.
void Matcher::assign_join(std::uint32_t first, std::uint32_t second) {
  const auto way_to = [this](std::uint32_t node) {
    std::vector<std::uint32_t> way;
    for (; node != 0; node = pattern_.nodes[node].parent) {
      way.insert(way.begin(), node);
    }
    return way;
  };
  std::vector<std::uint32_t> earlier = way_to(first);
  std::vector<std::uint32_t> later = way_to(second);
  if (later < earlier) {
    earlier.swap(later);
    std::swap(first, second);
  }
  const auto parted = std::mismatch(earlier.begin(), earlier.end(), later.begin()).second;
  const auto branch =
      std::find_if(parted, later.end(), [this](std::uint32_t node) { return stops_[node].place; });
  if (branch != later.end()) {
    stops_[*branch].joins.emplace_back(stops_[second].place.value(), stops_[first].place.value());
  }
}

void Matcher::sift(const Occurrences& occurrences) {
  for (auto node = static_cast<std::uint32_t>(stops_.size()); --node > 0;) {
    const TreePattern::Node& test = pattern_.nodes[node];
    std::vector<Row>& rows = stops_[node].rows = occurrences.of(test);
    if (!test.values.empty() || !test.substrings.empty()) {
      std::erase_if(rows, [&](Row row) { return !has_value(test, table_.value(row)); });
    }
    for (std::uint32_t child = node + 1; child < stops_.size(); ++child) {
      if (pattern_.nodes[child].parent == node) {
        keep_above(child, rows);
      }
    }
    for (const std::string& words : test.words) {
      Phrase phrase(words);
      std::erase_if(rows, [&](Row row) { return !phrase.lies_in(Node{&table_, row}); });
    }
  }
}

void Matcher::keep_above(std::uint32_t child, std::vector<Row>& rows) const {
  const bool deep = pattern_.nodes[child].deep;
  std::vector<Row> marks = stops_[child].rows;
  if (!deep) {
    std::ranges::transform(marks, marks.begin(), [this](Row row) { return table_.parent(row); });
    if (!std::ranges::is_sorted(marks)) {
      std::ranges::sort(marks);
    }
  }
  auto mark = marks.begin();
  std::erase_if(rows, [&](Row row) {
    while (mark != marks.end() && *mark < row + (deep ? 1 : 0)) {
      ++mark;
    }
    return mark == marks.end() || *mark >= (deep ? table_.end(row) : row + 1);
  });
}

std::vector<Row> Matcher::reach(std::uint32_t node, std::uint32_t above, Row from) const {
  const TreePattern::Node& test = pattern_.nodes[node];
  const std::vector<Row> between =
      test.parent == above ? std::vector<Row>() : reach(test.parent, above, from);
  const std::span<const Row> parents =
      test.parent == above ? std::span(&from, 1) : std::span(between);
  const std::vector<Row>& rows = stops_[node].rows;
  std::vector<Row> reached;
  auto next = rows.begin();
  for (const Row parent : parents) {
    next = std::upper_bound(next, rows.end(), parent);
    for (const Row end = table_.end(parent); next != rows.end() && *next < end; ++next) {
      if (test.deep || std::ranges::binary_search(parents, table_.parent(*next))) {
        reached.push_back(*next);
      }
    }
  }
  return reached;
}

void Matcher::match(Row root, std::vector<Row>& tuples) {
  for (std::uint32_t child = 1; child < stops_.size(); ++child) {
    const bool is_condition =
        pattern_.nodes[child].parent == 0 && !stops_[child].place && stops_[child].branches.empty();
    if (is_condition && reach(child, 0, root).empty()) {
      return;
    }
  }
  enumerate(0, root, tuples);
}

void Matcher::enumerate(std::uint32_t node, Row row, std::vector<Row>& tuples) {
  const std::size_t first = tuples.size();
  tuples.resize(first + width_);
  if (const std::optional<std::uint32_t> place = stops_[node].place) {
    tuples[first + *place] = row;
  }
  for (const std::uint32_t below : stops_[node].branches) {
    Stop& branch = stops_[below];
    branch.scratch.clear();
    for (const Row reached : reach(below, node, row)) {
      enumerate(below, reached, branch.scratch);
    }
    combine(tuples, first, branch);
  }
  check_size(tuples);
}

void Matcher::combine(std::vector<Row>& tuples, std::size_t first, const Stop& branch) const {
  const std::size_t last = tuples.size();
  const std::vector<Row>& others = branch.scratch;
  // The places that a tuple has not filled yet hold row 0.
  const auto pair_up = [&](std::size_t own, std::size_t other) {
    const auto holds = [&](const Join& join) {
      return table_.value(others[other + join.first]) == table_.value(tuples[own + join.second]);
    };
    if (std::ranges::all_of(branch.joins, holds)) {
      for (std::size_t place = 0; place < width_; ++place) {
        tuples.push_back(std::max(tuples[own + place], others[other + place]));
      }
      check_size(tuples);
    }
  };

  const bool hashes = !branch.joins.empty() && last - first > width_ &&
                      (last - first) * others.size() > most_compared * width_ * width_;
  std::unordered_map<std::string_view, std::vector<std::size_t>> by_value;
  for (std::size_t other = 0; hashes && other < others.size(); other += width_) {
    by_value[table_.value(others[other + branch.joins.front().first])].push_back(other);
  }
  for (std::size_t own = first; own < last; own += width_) {
    for (std::size_t other = 0; !hashes && other < others.size(); other += width_) {
      pair_up(own, other);
    }
    if (hashes) {
      for (const std::size_t other :
           by_value[table_.value(tuples[own + branch.joins.front().second])]) {
        pair_up(own, other);
      }
    }
  }
  tuples.erase(tuples.begin() + static_cast<std::ptrdiff_t>(first),
               tuples.begin() + static_cast<std::ptrdiff_t>(last));
}

}  // namespace pando::views
