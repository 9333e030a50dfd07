// Built-in functions whose operators stream their argument, or stop before its end. The functions
// of the same names in functions/ serve where they are called as function items.

#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/eval/atom_comparison.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/functions/arguments.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/accumulators.hpp"
#include "xquery/series/computation.hpp"

namespace pando::eval {
namespace {

/// An operator over the first argument of a call.
template <class Base>
class Over : public Base {
public:
  Over(Lowering& lowering, const ast::Expr& call) : Base(call), input_(lowering(call[0])) {}

protected:
  /// Calls the function that this stands for, which gives at most one item.
  Item call_function(Frame& frame, Sequence& argument) const {
    const ast::Expr& call = this->expr();
    const BuiltinOverload& overload = *call.as<ast::FunctionCall>().callee.builtin;
    this->blame(frame);
    convert(argument, overload.signature.parameters[0], Role::argument(overload.name, 0));
    Call arguments{{&argument, 1}, frame.context, *call.statics};
    return overload.builtin->body(arguments).front();
  }

  OperatorPtr input_;
};

class Count final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override {
    return Item::integer(static_cast<std::int64_t>(input_->count(frame)));
  }
};

template <bool expected>
class Exists final : public Over<BooleanOperator> {
public:
  using Over::Over;
  bool test(Frame& frame) const override { return input_->exists(frame) == expected; }
};

template <bool expected>
class Truth final : public Over<BooleanOperator> {
public:
  using Over::Over;
  bool test(Frame& frame) const override { return input_->test(frame) == expected; }
};

class Head final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override { return input_->first(frame); }
};

class Data final : public Over<Operator> {
public:
  using Over::Over;
  bool push(Frame& frame, ItemSink sink) const override { return input_->push_atoms(frame, sink); }
  Item atom(Frame& frame) const override { return input_->atom(frame); }
};

/// fn:exactly-one and fn:zero-or-one. The function itself is left to raise the error.
template <Occurrence allowed>
class Single final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override {
    Sequence items = input_->value(frame);
    return allows(allowed, items.size()) ? items.front() : call_function(frame, items);
  }
};

class String final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override {
    Sequence items = input_->value(frame);
    blame(frame);
    return items.size() == 1 ? string_value(items.front()) : call_function(frame, items);
  }
};

template <bool average>
class Total final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override {
    Sum sum(frame.context.timezone());
    input_->push_atoms(frame, [&](const Item& atom) {
      blame(frame);
      sum.add(atom);
      return true;
    });
    if (average) {
      return sum.average();
    }
    return sum.count() == 0 ? Item::integer(0) : sum.total();
  }
};

template <bool greatest>
class MinMax final : public Over<ItemOperator> {
public:
  using Over::Over;
  Item first(Frame& frame) const override {
    Extreme extreme(greatest, rules_at(expr(), frame.context));
    input_->push_atoms(frame, [&](const Item& atom) {
      blame(frame);
      extreme.add(atom);
      return true;
    });
    return extreme.result();
  }
};

class Subsequence final : public Over<Operator> {
public:
  Subsequence(Lowering& lowering, const ast::Expr& call) : Over(lowering, call) {
    const BuiltinOverload& overload = *call.as<ast::FunctionCall>().callee.builtin;
    for (std::size_t i = 1; i < call.operands.size(); ++i) {
      bounds_.push_back(lowering.converted(call[i], overload.signature.parameters[i],
                                           Role::argument(overload.name, i)));
    }
  }

  bool push(Frame& frame, ItemSink sink) const override { return push_from(frame, 0, sink); }

  bool push_from(Frame& frame, std::size_t skip, ItemSink sink) const override {
    const Stretch part = selected(frame);
    return push_stretch(frame, *input_,
                        {part.first + skip, part.length - std::min(skip, part.length)}, sink);
  }

  Sequence value(Frame& frame) const override {
    if (!expr()[0].operands.empty()) {
      return Operator::value(frame);
    }
    const Stretch part = selected(frame);  // of a variable, whose buffer the result can share
    return input_->value(frame).slice(part.first, part.length);
  }

  std::size_t count(Frame& frame) const override {
    if (!expr()[0].operands.empty() && expr()[0].kind != ast::Kind::range) {
      return Operator::count(frame);
    }
    const Stretch part = selected(frame);
    const std::size_t size = input_->count(frame);
    return std::min(part.length, size - std::min(size, part.first));
  }

private:
  Stretch selected(Frame& frame) const {
    const double start = bounds_[0]->first(frame).as_double();
    const auto [first, length] =
        selection_of(start, bounds_.size() > 1 ? std::optional(bounds_[1]->first(frame).as_double())
                                               : std::nullopt);
    return {first, length};
  }

  std::vector<OperatorPtr> bounds_;
};

/// ts:values. They are counted where they lie.
class SeriesValues final : public Operator {
public:
  SeriesValues(Lowering& lowering, const ast::Expr& call) : Operator(call) {
    const BuiltinOverload& overload = *call.as<ast::FunctionCall>().callee.builtin;
    input_ = lowering.converted(call[0], overload.signature.parameters[0],
                                Role::argument(overload.name, 0));
  }

  bool push(Frame& frame, ItemSink sink) const override {
    return for_each_stretch(frame.context, *input(frame), [sink](const series::Points& points) {
      return std::ranges::all_of(points.values, [sink](double value) {
        return !series::is_known(value) || sink(Item::double_(value));
      });
    });
  }

  std::size_t count(Frame& frame) const override {
    return static_cast<std::size_t>(
        aggregate_of(frame.context, *input(frame), series::Aggregate::count));
  }

private:
  series::Series::Handle input(Frame& frame) const {
    const Item item = input_->first(frame);
    blame(frame);
    return series::Series::from(item);
  }

  OperatorPtr input_;
};

struct Intrinsic {
  std::string_view name;
  OperatorPtr (*make)(Lowering& lowering, const ast::Expr& call);
  std::size_t most_arguments = 1;
};

constexpr Intrinsic intrinsics[] = {
    {"count", make_operator<Count>},
    {"exists", make_operator<Exists<true>>},
    {"empty", make_operator<Exists<false>>},
    {"boolean", make_operator<Truth<true>>},
    {"not", make_operator<Truth<false>>},
    {"head", make_operator<Head>},
    {"data", make_operator<Data>},
    {"sum", make_operator<Total<false>>},
    {"avg", make_operator<Total<true>>},
    {"min", make_operator<MinMax<false>>},
    {"max", make_operator<MinMax<true>>},
    {"subsequence", make_operator<Subsequence>, 3},
    {"exactly-one", make_operator<Single<Occurrence::one>>},
    {"zero-or-one", make_operator<Single<Occurrence::optional>>},
    {"string", make_operator<String>},
};

}  // namespace

OperatorPtr lower_intrinsic(Lowering& lowering, const ast::Expr& call) {
  if (call.as<ast::FunctionCall>().name.is(ns::series, "values")) {
    return make_operator<SeriesValues>(lowering, call);
  }
  const std::string_view name = ast::called_builtin(call);
  for (const Intrinsic& intrinsic : intrinsics) {
    if (intrinsic.name == name && call.operands.size() <= intrinsic.most_arguments) {
      return intrinsic.make(lowering, call);
    }
  }
  return nullptr;
}

}  // namespace pando::eval
