#include "xquery/eval/table_twig.hpp"

#include <algorithm>
#include <deque>

#include "xquery/model/twig_stack.hpp"

namespace pando::eval {
namespace {

/// A step of the join takes about as long as testing this many rows by navigation.
constexpr std::size_t rows_a_step = 4;
constexpr std::size_t least_roots = 256;

/// The rows of several paths. Those of one path are disjoint, so both their ends are in order.
class PathStream final : public RegionStream {
public:
  /// It may leave out the rows that lack the values of `node`.
  PathStream(const NodeTable& table, const Paths& paths, const TreePattern::Node& node, Row begin,
             Row end)
      : table_(table) {
    const TableIndex& index = *table.index();
    for (const PathId path : paths) {
      List& list = lists_.emplace_back(List{index.rows_of(path, begin, end)});
      if (!node.values.empty() && index[path].has_values != 0) {
        list.rows = with_value(list.rows, path, node.values.front().texts.front(), begin, end);
      }
      for (PathId above = path; above != PathId{}; above = index[above].parent) {
        ++list.level;
      }
      size_ += list.rows.size();
    }
    seek(0);
  }

  std::size_t size() const { return size_; }
  std::size_t lists() const { return lists_.size(); }

  void seek(std::uint64_t point) override {
    skip([point](Row row) { return index_of(row) < point; });
  }
  void reach(std::uint64_t point) override {
    if (head_.end <= point) {
      skip([&](Row row) { return index_of(table_.end(row)) <= point; });
    }
  }

private:
  struct List {
    std::span<const Row> rows;
    std::uint32_t level = 0;
  };

  /// All the rows if the value is common, since testing each would then take too long.
  std::span<const Row> with_value(std::span<const Row> rows, PathId path, std::string_view value,
                                  Row begin, Row end) {
    const TableIndex& index = *table_.index();
    const std::span<const Row> candidates = index.candidates(path, value, begin, end);
    if (candidates.size() * rows_a_step > rows.size()) {
      return rows;
    }
    std::vector<Row>& found = found_.emplace_back();
    std::ranges::copy_if(candidates, std::back_inserter(found),
                         [&](Row row) { return index.confirms(table_, row, path, value); });
    return found;
  }

  template <class Predicate>
  void skip(Predicate is_passed) {
    head_ = {};
    for (auto& [rows, level] : lists_) {
      // Most skips are short, so the search widens from the front.
      std::size_t width = 1;
      while (width < rows.size() && is_passed(rows[width - 1])) {
        width *= 2;
      }
      rows = {std::ranges::partition_point(rows.first(std::min(width, rows.size())), is_passed),
              rows.end()};
      if (!rows.empty() && index_of(rows.front()) < head_.begin) {
        head_ = {index_of(rows.front()), index_of(table_.end(rows.front())), level};
      }
    }
  }

  const NodeTable& table_;
  std::vector<List> lists_;
  /// The rows of the lists that the value index has narrowed.
  std::deque<std::vector<Row>> found_;
  std::size_t size_ = 0;
};

}  // namespace

std::optional<std::vector<Row>> match_twig(const NodeTable& table, const Paths& roots, Row begin,
                                           Row end, const TreePattern& twig) {
  std::vector<Paths> paths{roots};
  std::deque<PathStream> streams;
  const std::size_t root_rows =
      streams.emplace_back(table, roots, TreePattern::Node(), begin, end).size();
  if (root_rows < least_roots) {
    return std::nullopt;
  }
  TwigStack stack;
  stack.add({}, streams.front());
  std::size_t rarest = root_rows;
  std::size_t lists = roots.size();
  for (const TreePattern::Node& node : std::span(twig.nodes).subspan(1)) {
    paths.push_back(SummaryWalk(table).follow(paths[node.parent], node));
    PathStream& stream = streams.emplace_back(table, paths.back(), node, begin, end);
    stack.add({node.parent, 1, !node.deep}, stream);
    rarest = std::min(rarest, stream.size());
    lists += stream.lists();
  }
  if (rarest * lists * rows_a_step > root_rows) {
    return std::nullopt;
  }
  std::vector<Row> rows;
  for (const NodeRegion& region : stack.join()) {
    rows.push_back(Row{static_cast<std::uint32_t>(region.begin)});
  }
  return rows;
}

}  // namespace pando::eval
