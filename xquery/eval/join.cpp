#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/atom_comparison.hpp"
#include "xquery/eval/exchange.hpp"
#include "xquery/eval/join_index.hpp"
#include "xquery/eval/memo.hpp"

namespace pando::eval {
namespace {

using RowNumber = JoinIndex::RowNumber;

/// The variables that the index depends on: those of the input and of the key.
std::vector<const ast::Variable*> indexed_variables(const ast::Join& join) {
  std::vector<const ast::Variable*> variables =
      ast::free_variables(std::span(join.operands).first(2));
  std::erase(variables, join.focus.item);
  return variables;
}

/// `input[key OP probe]`. The first probe of an input scans it; the second builds an index.
class Join final : public Operator {
public:
  Join(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        input_(lowering, expr[0], indexed_variables(expr.as<ast::Join>())),
        item_(lowering.slot(*expr.as<ast::Join>().focus.item)),
        key_(lowering(expr[1])),
        probe_(lowering(expr[2])),
        compare_(expr, expr.as<ast::Join>().comparator, expr.as<ast::Join>().general) {
    if (expr[0].kind == ast::Kind::stage && !expr[0].as<ast::Stage>().keyed.patterns.empty()) {
      keyed_.emplace(lowering, expr[0].as<ast::Stage>(), expr[0].as<ast::Stage>().keyed);
      spent_ = lowering.new_memo();
    }
  }

  bool push(Frame& frame, ItemSink sink) const override {
    return push_matches(frame, prepare(frame), sink);
  }

  std::size_t count(Frame& frame) const override {
    const Lookup lookup = prepare(frame);
    if (const auto rows = lookup.sole_answer(); rows && rows->distinct) {
      return rows->numbers.size();
    }
    std::size_t matches = 0;
    push_matches(frame, lookup, [&matches](const Item& /*item*/) { return ++matches != 0; });
    return matches;
  }

  bool exists(Frame& frame) const override {
    const Lookup lookup = prepare(frame);
    if (const auto rows = lookup.sole_answer()) {
      return !rows->numbers.empty();
    }
    return !push_matches(frame, lookup, [](const Item& /*item*/) { return false; });
  }

private:
  /// Fewer rows than this are scanned each time.
  static constexpr std::size_t least_indexed = 4;

  /// What one evaluation works on. It shares the memo's values, which a recursive call may replace.
  struct Lookup {
    Sequence rows;
    std::shared_ptr<JoinIndex> index;
    Sequence probes;

    /// What the index finds, if there is one probe and it can tell.
    std::optional<JoinIndex::Rows> sole_answer() const {
      return index && probes.size() == 1 ? index->find(probes.front()) : std::nullopt;
    }
  };

  /// The input, from only those documents that an index finds for the probe. Such lookups go on
  /// until they have cost half as much as reading all documents once.
  std::optional<Sequence> keyed_rows(Frame& frame) const {
    constexpr unsigned documents_a_lookup = 8;
    Memo& spent = frame.context.memo(spent_);
    if (spent.filled) {
      return std::nullopt;
    }
    const std::optional<Candidates> found = keyed_->candidates(frame);
    spent.filled = !found || spent.uses + found->names.size() > found->among / 2;
    if (spent.filled) {
      return std::nullopt;
    }
    spent.uses += documents_a_lookup + static_cast<unsigned>(found->names.size());
    Sequence rows;
    keyed_->push_documents(frame, &*found, [&rows](const Item& row) {
      rows.push_back(row);
      return true;
    });
    return rows;
  }

  Lookup prepare(Frame& frame) const {
    if (std::optional<Sequence> rows = keyed_ ? keyed_rows(frame) : std::nullopt) {
      Lookup lookup{std::move(*rows)};
      add_probes(frame, lookup);
      return lookup;
    }
    Memo& memo = input_(frame);
    Lookup lookup{memo.value, memo.index};
    const unsigned earlier = memo.uses;
    add_probes(frame, lookup);
    if (earlier < 2 && lookup.rows.size() >= least_indexed) {
      const bool builds = earlier == 1 || lookup.probes.size() > 1;
      lookup.index = builds ? build_index(frame, lookup.rows) : nullptr;
      Memo& current = input_(frame);
      current.uses = builds ? 2 : 1;
      current.index = lookup.index;
    }
    return lookup;
  }

  void add_probes(Frame& frame, Lookup& lookup) const {
    if (!lookup.rows.empty()) {
      for_each_atom(frame, *probe_, [&lookup](const Item& atom) {
        lookup.probes.push_back(atom);
        return true;
      });
    }
  }

  template <class Sink>
  bool for_each_atom(Frame& frame, const Operator& side, Sink sink) const {
    if (compare_.general()) {
      return side.push_atoms(frame, sink);
    }
    const Item atom = side.atom(frame);
    return !atom || sink(atom);
  }

  std::shared_ptr<JoinIndex> build_index(Frame& frame, const Sequence& rows) const {
    auto index = std::make_shared<JoinIndex>(compare_.comparator(), compare_.general(),
                                             rules_at(expr(), frame.context));
    try {
      for (RowNumber row = 0; row < rows.size(); ++row) {
        frame.context.poll();
        frame[item_].assign(rows[row]);
        for_each_atom(frame, *key_, [&](const Item& key) {
          index->add(row, key);
          return true;
        });
      }
    } catch (const Error&) {
      return nullptr;  // a scan will raise it, if it gets as far as that row
    }
    return index;
  }

  bool push_matches(Frame& frame, const Lookup& lookup, ItemSink sink) const {
    std::span<const RowNumber> matches;
    ChargedVector<RowNumber> gathered;
    for (const Item& probe : lookup.probes) {
      const auto rows = lookup.index ? lookup.index->find(probe) : std::nullopt;
      if (!rows) {
        return scan(frame, lookup, sink);
      }
      if (lookup.probes.size() == 1 && rows->ascending && rows->distinct) {
        matches = rows->numbers;
      } else {
        gathered.insert(gathered.end(), rows->numbers.begin(), rows->numbers.end());
      }
    }
    if (!gathered.empty()) {
      std::ranges::sort(gathered);
      matches = {gathered.begin(), std::unique(gathered.begin(), gathered.end())};
    }
    return std::ranges::all_of(matches, [&](RowNumber row) { return sink(lookup.rows[row]); });
  }

  bool scan(Frame& frame, const Lookup& lookup, ItemSink sink) const {
    return push_all(lookup.rows, [&](const Item& row) {
      frame.context.poll();
      frame[item_].assign(row);
      const bool no_match = for_each_atom(frame, *key_, [&](const Item& key) {
        return std::ranges::none_of(
            lookup.probes, [&](const Item& probe) { return compare_(frame.context, key, probe); });
      });
      return no_match || sink(row);
    });
  }

  Memoized input_;
  Slot item_;
  OperatorPtr key_;
  OperatorPtr probe_;
  AtomComparison compare_;
  /// For an input that is a stage, with what its lookups have cost; that is `filled` once they end.
  std::optional<Exchange> keyed_;
  MemoId spent_{};
};

}  // namespace

OperatorPtr lower_join(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Join>(lowering, expr);
}

}  // namespace pando::eval
