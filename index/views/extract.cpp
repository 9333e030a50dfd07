#include "index/views/extract.hpp"

#include <algorithm>

#include "xquery/model/error.hpp"

namespace pando::views {
namespace {

std::vector<const TreePattern*> trees_of(std::span<const JoinedPattern* const> views) {
  std::vector<const TreePattern*> trees;
  for (const JoinedPattern* view : views) {
    for (const JoinedPattern::Tree& tree : view->trees) {
      trees.push_back(&tree.pattern);
    }
  }
  return trees;
}

/// The columns of one tree, with its variables first.
struct Part {
  Part(const JoinedPattern& view, std::uint32_t tree) {
    const auto place_of = [&](std::uint32_t column) {
      const auto place =
          static_cast<std::uint32_t>(std::ranges::find(columns, column) - columns.begin());
      if (place == columns.size()) {
        columns.push_back(column);
        nodes.push_back(view.columns[column].node);
      }
      return place;
    };
    const auto is_own = [&](std::uint32_t column) { return view.columns[column].tree == tree; };
    for (const std::uint32_t column : view.order) {
      if (is_own(column)) {
        place_of(column);
      }
    }
    variables = columns;
    for (std::uint32_t column = 0; column < view.columns.size(); ++column) {
      if (is_own(column)) {
        place_of(column);
      }
    }
    for (const auto& [left, right] : view.joins) {
      if (is_own(left) && is_own(right)) {
        joins.emplace_back(place_of(left), place_of(right));
      }
    }
  }

  std::vector<std::uint32_t> columns;
  std::vector<std::uint32_t> variables;
  std::vector<std::uint32_t> nodes;
  std::vector<JoinedPattern::Join> joins;
};

/// Where each tuple starts, in order, and without those whose first `wanted` rows repeat.
std::vector<const Row*> sorted_tuples(const std::vector<Row>& rows, std::size_t width,
                                      std::size_t wanted) {
  std::vector<const Row*> tuples;
  for (std::size_t at = 0; at < rows.size(); at += width) {
    tuples.push_back(&rows[at]);
  }
  const auto precedes = [wanted](const Row* left, const Row* right) {
    return std::lexicographical_compare(left, left + wanted, right, right + wanted);
  };
  if (!std::ranges::is_sorted(tuples, precedes)) {
    std::ranges::sort(tuples, precedes);
  }
  tuples.erase(std::unique(tuples.begin(), tuples.end(), std::not_fn(precedes)), tuples.end());
  return tuples;
}

}  // namespace

std::size_t Extract::bytes() const {
  std::size_t sum = sizeof *this + name.size();
  for (const std::vector<Page>& part : parts) {
    for (const Page& page : part) {
      sum += page.bytes.size();
    }
  }
  return sum;
}

Shape shape_of(const JoinedPattern& view, std::optional<std::uint32_t> tree) {
  Shape shape;
  for (const JoinedPattern::Column& column : view.columns) {
    shape.push_back(column.tree == tree.value_or(column.tree) ? std::optional(column.aspect)
                                                              : std::nullopt);
  }
  return shape;
}

Extractor::Extractor(const store::Binding& document, const NodeTable& table,
                     std::span<const JoinedPattern* const> views)
    : document_(document), table_(table), occurrences_(table, trees_of(views)) {}

Extract Extractor::operator()(const JoinedPattern& view, std::size_t most_bytes) const {
  const NodeTable::Columns& columns = table_.columns();
  Extract extract{document_.name, document_.version.number, document_.version.root,
                  3 * columns.tags.size_bytes() + columns.text.size() + columns.values.size()};
  for (std::uint32_t tree = 0; tree < view.trees.size(); ++tree) {
    extract.parts.push_back(
        pages_of(view, tree, most_bytes - std::min(most_bytes, extract.bytes())));
  }
  return extract;
}

std::vector<Page> Extractor::pages_of(const JoinedPattern& view, std::uint32_t tree,
                                      std::size_t most_bytes) const {
  const auto& [origin, pattern] = view.trees[tree];
  const Node root{&table_, Row{}};
  if (!covers(origin, document_.name) || !passes(pattern.nodes.front(), root.value(), root)) {
    return {};
  }
  const Part part(view, tree);
  Matcher matcher(occurrences_, pattern, part.nodes, part.joins);
  std::vector<Row> rows;
  matcher.match(root.row, rows);

  std::vector<Page> pages;
  PageWriter writer(shape_of(view, tree), part.variables);
  std::vector<Cell> cells(view.columns.size());
  const std::vector<const Row*> tuples = sorted_tuples(rows, matcher.width(), part.nodes.size());
  std::size_t bytes = 0;
  for (const Row* tuple : tuples) {
    for (std::size_t place = 0; place < part.columns.size(); ++place) {
      const Node node{&table_, tuple[place]};
      cells[part.columns[place]] = {&document_.name, NodeId::of(node), node.value(), node};
    }
    if (writer.add(cells) || tuple == tuples.back()) {
      bytes += pages.emplace_back(writer.take()).bytes.size();
    }
    if (bytes > most_bytes) {
      raise("XPDY0130", "{} gives a view more than {} MiB", excerpt(document_.name),
            Extract::most_bytes >> 20);
    }
  }
  return pages;
}

}  // namespace pando::views
