// Paths that are answered from a document's indexes, where it has them.

#include <algorithm>

#include "xquery/eval/lowering.hpp"
#include "xquery/eval/table_twig.hpp"
#include "xquery/model/charged_vector.hpp"

namespace pando::eval {
namespace {

using RowList = std::span<const Row>;

/// The rows of a list lie far apart, and the query will read a few places just after each. Asking
/// for those of the next rows now hides the wait for memory.
/// It must be inlined: g++ drops the call of a function that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch_after(const NodeTable& table, RowList::iterator row,
                                                  RowList::iterator end, bool with_text) {
  constexpr std::uint32_t rows_a_line = 16;
  constexpr std::uint32_t most_rows = 4 * rows_a_line;
  if (end - row < 5 || row[4] - row[3] < rows_a_line) {
    return;
  }
  const NodeTable::Columns& columns = table.columns();
  const std::uint32_t far = index_of(row[3]);
  for (std::uint32_t at = far; at < far + std::min(row[4] - row[3], most_rows); at += rows_a_line) {
    __builtin_prefetch(columns.tags.data() + at);
    __builtin_prefetch(columns.extents + at);
    if (with_text) {
      __builtin_prefetch(columns.offsets + at);
    }
  }
  const Row near = row[1];
  if (with_text) {
    const char* const text = columns.text.data() + columns.offsets[index_of(near)];
    __builtin_prefetch(text);
    __builtin_prefetch(std::min(text + 64, columns.text.data() + columns.text.size()));
  }
  if (table.tag(near + 1).attached()) {
    __builtin_prefetch(columns.values.data() + columns.extents[index_of(near + 1)]);
  }
}

/// Visits the rows of several lists in order. The rows of a path mostly come in runs.
template <class Visit>
bool merge(const NodeTable& table, std::vector<RowList> lists, bool with_text, Visit visit) {
  const auto later = [](RowList left, RowList right) { return left.front() > right.front(); };
  std::ranges::make_heap(lists, later);
  while (!lists.empty()) {
    std::ranges::pop_heap(lists, later);
    const Row limit = lists.size() > 1 ? lists.front().front() : Row{UINT32_MAX};
    auto row = lists.back().begin();
    const auto end = lists.back().end();
    for (; row != end && *row < limit; ++row) {
      prefetch_after(table, row, end, with_text);
      if (!visit(*row)) {
        return false;
      }
    }
    lists.back() = {row, end};
    row == end ? lists.pop_back() : void(std::ranges::push_heap(lists, later));
  }
  return true;
}

class IndexedPath final : public Operator {
public:
  IndexedPath(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        plan_(expr.as<ast::Indexed>()),
        plain_(lowering(expr[0])),
        origin_(lowering(expr[1])),
        probe_(expr.operands.size() > 2 ? lowering(expr[2]) : nullptr),
        has_twig_(!plan_.twig.is_vague()) {}

  bool push(Frame& frame, ItemSink sink) const override {
    const std::optional<Match> match = match_summary(frame);
    if (!match) {
      return plain_->push(frame, sink);
    }
    const auto give = [&](Row row) { return sink(Node{match->table, row}); };
    if (const auto rows = probe_ ? look_up(frame, *match) : std::nullopt) {
      return std::ranges::all_of(*rows, give);
    }
    if (const auto rows = has_twig_ ? match_twig(*match->table, match->paths, match->begin,
                                                 match->end, plan_.twig)
                                    : std::nullopt) {
      return std::ranges::all_of(*rows, give);
    }
    std::vector<RowList> lists = match->lists();
    return lists.size() <= most_merged
               ? merge(*match->table, std::move(lists), plan_.text_is_read, give)
               : plain_->push(frame, sink);
  }

  std::size_t count(Frame& frame) const override {
    const std::optional<Match> match = match_summary(frame);
    if (!match) {
      return plain_->count(frame);
    }
    std::size_t rows = 0;
    for (const RowList list : match->lists()) {
      rows += list.size();
    }
    return rows;
  }

private:
  /// A smaller subtree is walked in the time that it takes to consult the summary.
  static constexpr std::uint32_t least_rows = 4096;
  static constexpr std::uint32_t least_rows_a_path = 16;
  /// More lists than this take longer to merge than their rows take to scan.
  static constexpr std::size_t most_merged = 24;
  static constexpr std::size_t most_probes = 64;

  /// The paths of the result, and the range of rows below the origin.
  struct Match {
    const NodeTable* table;
    Row begin;
    Row end;
    Paths paths;

    std::vector<RowList> lists() const {
      std::vector<RowList> found;
      for (const PathId path : paths) {
        if (const RowList rows = table->index()->rows_of(path, begin, end); !rows.empty()) {
          found.push_back(rows);
        }
      }
      return found;
    }
  };

  std::optional<Match> match_summary(Frame& frame) const {
    const Sequence origin = origin_->value(frame);
    if (origin.size() != 1 || !origin.front().is_node()) {
      return std::nullopt;
    }
    const auto [table, row] = origin.front().as_node();
    const TableIndex* index = table->index();
    const std::uint32_t rows = table->end(row) - row;
    const auto start =
        index != nullptr && rows >= least_rows ? index->path_of(*table, row) : std::nullopt;
    if (!start || index->paths_from(*start) > rows / least_rows_a_path) {
      return std::nullopt;
    }
    auto paths = SummaryWalk(*table).follow({*start}, plan_.steps);
    if (!paths) {
      return std::nullopt;
    }
    return Match{table, row + 1, table->end(row), std::move(*paths)};
  }

  /// The probe's values, if they are a few strings. If it fails, that is for the filter to find.
  std::optional<Sequence> probes(Frame& frame) const {
    try {
      const Sequence value = probe_->value(frame);
      const Sequence atoms = value.size() <= most_probes ? atomize(value) : value;
      const auto is_string = [](const Item& atom) {
        return atom.type() == Type::string || atom.type() == Type::untyped_atomic;
      };
      const bool usable = atoms.size() <= most_probes && std::ranges::all_of(atoms, is_string);
      return usable ? std::optional(atoms) : std::nullopt;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  /// The rows of the match whose key is one of the probes. Nothing if the index lacks some keys.
  std::optional<ChargedVector<Row>> look_up(Frame& frame, const Match& match) const {
    const NodeTable& table = *match.table;
    const TableIndex& index = *table.index();
    const auto keys = SummaryWalk(table).follow(match.paths, plan_.key);
    const std::optional<Sequence> values = probes(frame);
    const auto has_values = [&index](PathId path) { return index[path].has_values != 0; };
    if (!keys || !values || !std::ranges::all_of(*keys, has_values)) {
      return std::nullopt;
    }
    ChargedVector<Row> rows;
    for (const PathId key : *keys) {
      for (const Item& value : *values) {
        for (const Row row : index.candidates(key, value.as_text(), match.begin, match.end)) {
          if (index.confirms(table, row, key, value.as_text())) {
            rows.push_back(owner_of_key(table, row));
          }
        }
      }
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
  }

  Row owner_of_key(const NodeTable& table, Row row) const {
    for (std::size_t i = 0; i < plan_.key.size(); ++i) {
      row = table.parent(row);
    }
    return row;
  }

  const ast::Indexed& plan_;
  OperatorPtr plain_;
  OperatorPtr origin_;
  OperatorPtr probe_;
  bool has_twig_;
};

}  // namespace

OperatorPtr lower_indexed(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<IndexedPath>(lowering, expr);
}

}  // namespace pando::eval
