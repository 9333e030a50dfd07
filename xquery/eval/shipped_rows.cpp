// The operators of a plan that ships rows; see compile/shipping.hpp.

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/exchange.hpp"
#include "xquery/eval/row_join.hpp"

namespace pando::eval {
namespace {

class Speculation final : public Operator {
public:
  Speculation(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        attempt_(lowering(expr[0])),
        rows_(lowering.slot(*expr.as<ast::Speculation>().rows)),
        result_(lowering(expr[1])),
        fallback_(lowering(expr[2])) {}

  bool push(Frame& frame, ItemSink sink) const override { return choose(frame).push(frame, sink); }
  void emit(Frame& frame, TreeWriter& writer) const override { choose(frame).emit(frame, writer); }

private:
  const Operator& choose(Frame& frame) const {
    try {
      frame[rows_] = attempt_->value(frame);
      return *result_;
    } catch (const Error&) {
      return *fallback_;
    }
  }

  OperatorPtr attempt_;
  Slot rows_;
  OperatorPtr result_;
  OperatorPtr fallback_;
};

RowTable table_of(const Sequence& rows) {
  RowTable table;
  for (const Item& row : rows) {
    table.add(row);
  }
  return table;
}

/// Whether a side is small is seen by starting to read it.
class Pairing final : public ValueOperator {
public:
  Pairing(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        outer_(expr.as<ast::Pairing>().outer),
        keys_(lowering.slot(*expr.as<ast::Pairing>().keys)),
        left_(lowering, expr[0]),
        right_(lowering, expr[1]),
        left_with_keys_(lowering, expr[2]),
        right_with_keys_(lowering, expr[3]) {}

  Sequence value(Frame& frame) const override {
    if (const std::optional<Sequence> left = rows_if_few(frame, left_)) {
      frame[keys_] = table_of(*left).keys();
      return pairs(frame, *left, table_of(right_with_keys_.value(frame)));
    }
    if (const std::optional<Sequence> right = rows_if_few(frame, right_)) {
      const RowTable table = table_of(*right);
      frame[keys_] = table.keys();
      return pairs(frame, (outer_ ? left_ : left_with_keys_).value(frame), table);
    }
    if (std::optional<Sequence> found = repartition(frame)) {
      return std::move(*found);
    }
    const Sequence left = left_.value(frame);
    return pairs(frame, left, table_of(right_.value(frame)));
  }

private:
  static std::optional<Sequence> rows_if_few(Frame& frame, const Operator& side) {
    Sequence rows;
    const bool few = side.push(frame, [&rows](const Item& row) {
      rows.push_back(row);
      return rows.size() <= ast::Pairing::most_broadcast;
    });
    return few ? std::optional(std::move(rows)) : std::nullopt;
  }

  Sequence pairs(Frame& frame, const Sequence& left, const RowTable& right) const {
    Sequence found;
    for (const Item& row : left) {
      frame.context.poll();
      Sequence matches;
      for (const std::uint32_t match : right.matches(row)) {
        matches.push_back(right[match]);
      }
      if (outer_ || !matches.empty()) {
        found.push_back(pair_of(row, std::move(matches)));
      }
    }
    return found;
  }

  std::optional<Sequence> repartition(Frame& frame) const {
    std::optional<JoinSide> left = left_.delegated(frame);
    std::optional<JoinSide> right = right_.delegated(frame);
    PairMerger merger;
    const auto add = [&merger](std::string_view batch) {
      merger.add(batch);
      return true;
    };
    Source& source = frame.context.dynamic().source();
    return left && right && source.repartition({std::move(*left), std::move(*right), outer_}, add)
               ? std::optional(merger.take())
               : std::nullopt;
  }

  bool outer_;
  Slot keys_;
  Exchange left_;
  Exchange right_;
  Exchange left_with_keys_;
  Exchange right_with_keys_;
};

}  // namespace

OperatorPtr lower_shipped_rows(Lowering& lowering, const ast::Expr& expr) {
  return expr.kind == ast::Kind::speculation ? make_operator<Speculation>(lowering, expr)
                                             : make_operator<Pairing>(lowering, expr);
}

}  // namespace pando::eval
