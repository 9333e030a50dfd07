#include "xquery/series/series.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/threshold.hpp"
#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/series/computation.hpp"
#include "xquery/series/period.hpp"
#include "xquery/series/xml_form.hpp"

namespace pando::series {
namespace {

using Handle = Series::Handle;

constexpr std::int64_t widest_window = 1 << 24;

Sequence result(Handle series) {
  return Item::object(Type::function, std::move(series));
}

Handle argument(const Call& call, std::size_t index) {
  return Series::from(call.item(index));
}

std::uint64_t width(const Call& call, std::size_t index, std::int64_t usual = 1) {
  const Item& given = call.item(index);
  const std::int64_t points = !given ? usual : given.is_boxed() ? 0 : given.as_integer();
  if (points < 1 || points > widest_window) {
    raise("FORG0001", "a window has from 1 to {} points, not {}", widest_window, describe(given));
  }
  return static_cast<std::uint64_t>(points);
}

const Item& callback(const Call& call, std::size_t index, std::size_t arity) {
  const Function& function = function_argument(call, index);
  if (function.arity() != arity || function.updating()) {
    raise("XPTY0004", "the function must take {} argument{} and update nothing, but it takes {}",
          arity, arity == 1 ? "" : "s", function.arity());
  }
  return call.item(index);
}

Handle moving_average(Handle series, std::uint64_t points) {
  return Series::derived({.op = Op::mavg, .width = points}, {std::move(series)});
}

Sequence open(Call& call) {
  return result(Series::of(call.dynamic().source().track(call.text(0))));
}

template <Op op>
Sequence combine(Call& call) {
  return result(Series::derived({op}, {argument(call, 0), argument(call, 1)}));
}

Sequence known(Call& call) {
  return result(Series::derived({Op::known}, {argument(call, 0)}));
}

Sequence intersect(Call& call) {
  const Handle agreed = Series::derived({Op::both}, {argument(call, 0), argument(call, 1)});
  return result(Series::derived({Op::known}, {agreed}));
}

Sequence scale(Call& call) {
  return result(
      Series::derived({.op = Op::scale, .number = call.item(1).as_double()}, {argument(call, 0)}));
}

Sequence pad(Call& call) {
  Handle series = argument(call, 0);
  if (call.arity() > 2) {
    series = Series::derived({Op::extend}, {series, argument(call, 2)});
  }
  const double value = call.item(1) ? known_or_unknown(call.item(1).as_double()) : absent;
  return result(Series::derived({.op = Op::fill, .number = value}, {series}));
}

Sequence project(Call& call) {
  return result(Series::derived({Op::project}, {argument(call, 0)}, callback(call, 1, 1)));
}

Sequence select(Call& call) {
  const Item& test = callback(call, 1, 1);
  if (const std::optional<eval::Threshold> it = eval::as_threshold(call.context, test)) {
    return result(
        Series::derived({.op = Op::compare, .number = it->bound, .comparator = it->comparator},
                        {argument(call, 0)}));
  }
  return result(Series::derived({Op::select}, {argument(call, 0)}, test));
}

Sequence join(Call& call) {
  std::vector<Handle> inputs;
  std::ranges::transform(call[0], std::back_inserter(inputs), Series::from);
  return result(Series::derived({Op::join}, inputs, callback(call, 1, inputs.size())));
}

Sequence window(Call& call) {
  return result(Series::derived({.op = Op::window, .width = width(call, 1)}, {argument(call, 0)},
                                callback(call, 2, 1)));
}

Sequence mavg(Call& call) {
  return result(moving_average(argument(call, 0), width(call, 1)));
}

Sequence ema(Call& call) {
  const double points = call.item(1).as_double();
  if (!(points >= 1 && points <= widest_window)) {
    raise("FORG0001", "an exponential average is over 1 to {} points, not {}", widest_window,
          describe(call[1]));
  }
  return result(
      Series::derived({.op = Op::smooth, .number = 2 / (points + 1)}, {argument(call, 0)}));
}

Sequence rsi(Call& call) {
  const Handle series = argument(call, 0);
  const double share = 1 / static_cast<double>(width(call, 1, 14));
  const auto average_gain = [&](double sign) {
    const Handle gains = Series::derived({.op = Op::gain, .width = 2, .number = sign}, {series});
    return Series::derived({.op = Op::smooth, .number = share}, {gains});
  };
  return result(Series::derived({Op::percentage}, {average_gain(1), average_gain(-1)}));
}

Sequence macd(Call& call) {
  const Handle series = argument(call, 0);
  const Handle line = Series::derived({Op::subtract}, {moving_average(series, width(call, 1, 12)),
                                                       moving_average(series, width(call, 2, 26))});
  return result(moving_average(line, width(call, 3, 9)));
}

Sequence slice(Call& call) {
  const auto bound = [&call](std::size_t index) {
    return call.item(index) ? std::optional(stamp_of(call.item(index))) : std::nullopt;
  };
  const Span span = span_between(bound(1), bound(2));
  return result(Series::derived({.op = Op::slice, .span = span}, {argument(call, 0)}));
}

Sequence resample(Call& call) {
  const auto* const name =
      std::ranges::find(aggregate_names, call.arity() > 2 ? call.text(2) : "avg");
  if (name == aggregate_names.end()) {
    raise("FORG0001", "'{}' is none of the aggregates {}", excerpt(call.text(2)),
          fmt::join(aggregate_names, ", "));
  }
  const Item& period = call.item(1);
  const Item duration =
      is_text(period.type()) ? parse_duration(period.as_text(), Type::duration) : period;
  if (!is_duration(duration.type())) {
    raise("XPTY0004", "{} is no duration, such as PT1H, P1D or P1M", describe(period));
  }
  return result(
      Series::derived({.op = Op::resample,
                       .period = Period::of(Duration::of(duration)),
                       .aggregate = static_cast<Aggregate>(name - aggregate_names.begin())},
                      {argument(call, 0)}));
}

template <Aggregate aggregate>
Sequence total(Call& call) {
  const double value = aggregate_of(call.context, *argument(call, 0), aggregate);
  return aggregate <= Aggregate::count ? Item::integer(static_cast<std::int64_t>(value))
                                       : item_of(value);
}

template <bool of_times>
Sequence known_parts(Call& call) {
  const Handle series = argument(call, 0);
  Sequence parts;
  for_each_stretch(call.context, *series, [&](const Points& points) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (is_known(points.values[i])) {
        parts.push_back(of_times ? item_of({points.times[i], series->form})
                                 : Item::double_(points.values[i]));
      }
    }
    return true;
  });
  return parts;
}

Sequence to_xml(Call& call) {
  const Handle series = argument(call, 0);
  TreeBuilder tree;
  tree.start_element(root_name(), {});
  for_each_stretch(call.context, *series, [&](const Points& points) {
    write_entries(points, series->form, tree);
    return true;
  });
  tree.close();
  return root_of(tree.finish());
}

// Those that compute a series may call the functions in it. An `item()` is a series or its XML
// form.
constexpr Builtin functions[] = {
    {"ts:series(xs:string) as function(*)", open, Uses::data},
    {"ts:values(item()) as xs:double*", known_parts<false>, Uses::functions},
    {"ts:times(item()) as xs:anyAtomicType*", known_parts<true>, Uses::functions},
    {"ts:to-xml(item()) as element()", to_xml, Uses::functions},
    {"ts:project(item(), function(*)) as function(*)", project},
    {"ts:select(item(), function(*)) as function(*)", select},
    {"ts:union(item(), item()) as function(*)", combine<Op::either>},
    {"ts:intersect(item(), item()) as function(*)", intersect},
    {"ts:join(item()+, function(*)) as function(*)", join},
    {"ts:window(item(), xs:integer, function(*)) as function(*)", window},
    {"ts:slice(item(), xs:anyAtomicType?[, xs:anyAtomicType?]) as function(*)", slice},
    {"ts:resample(item(), xs:anyAtomicType[, xs:string]) as function(*)", resample},
    {"ts:pad(item(), xs:double?[, item()]) as function(*)", pad},
    {"ts:known(item()) as function(*)", known},
    {"ts:madd(item(), item()) as function(*)", combine<Op::add>},
    {"ts:msub(item(), item()) as function(*)", combine<Op::subtract>},
    {"ts:mmul(item(), item()) as function(*)", combine<Op::multiply>},
    {"ts:mdiv(item(), item()) as function(*)", combine<Op::divide>},
    {"ts:scale(item(), xs:double) as function(*)", scale},
    {"ts:mavg(item(), xs:integer) as function(*)", mavg},
    {"ts:ema(item(), xs:double) as function(*)", ema},
    {"ts:rsi(item()[, xs:integer]) as function(*)", rsi},
    {"ts:macd(item()[, xs:integer, xs:integer[, xs:integer]]) as function(*)", macd},
    {"ts:length(item()) as xs:integer", total<Aggregate::length>, Uses::functions},
    {"ts:count(item()) as xs:integer", total<Aggregate::count>, Uses::functions},
    {"ts:sum(item()) as xs:double?", total<Aggregate::sum>, Uses::functions},
    {"ts:avg(item()) as xs:double?", total<Aggregate::avg>, Uses::functions},
    {"ts:min(item()) as xs:double?", total<Aggregate::min>, Uses::functions},
    {"ts:max(item()) as xs:double?", total<Aggregate::max>, Uses::functions},
    {"ts:first(item()) as xs:double?", total<Aggregate::first>, Uses::functions},
    {"ts:last(item()) as xs:double?", total<Aggregate::last>, Uses::functions},
    {"ts:stddev(item()) as xs:double?", total<Aggregate::stddev>, Uses::functions},
};

}  // namespace
}  // namespace pando::series

namespace pando {

Family series_functions() {
  return series::functions;
}

}  // namespace pando
