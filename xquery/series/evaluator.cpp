#include "xquery/series/evaluator.hpp"

#include <algorithm>

#include "xquery/eval/context.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/series/callbacks.hpp"

namespace pando::series {
namespace {

template <class Rule>
Values by_rule(Input left, Input right, Rule rule) {
  Values results(left.size());
  std::ranges::transform(left, right, results.begin(), rule);
  return results;
}

Values native_values(const Step& step, const Values& left, const Values& right) {
  switch (step.op) {
    case Op::scale: return scale(left, step.number);
    case Op::compare: return keep_if(left, step.comparator, step.number);
    case Op::fill:
      return by_rule(left, left, [&](double x, double) { return is_absent(x) ? step.number : x; });
    case Op::add: return add(left, right);
    case Op::subtract: return subtract(left, right);
    case Op::multiply: return multiply(left, right);
    case Op::divide: return divide(left, right);
    case Op::percentage: return percentage(left, right);
    case Op::either:
      return by_rule(left, right, [](double x, double y) { return is_absent(x) ? y : x; });
    case Op::both:
      return by_rule(left, right, [](double x, double y) { return x == y ? x : absent; });
    default: return left;
  }
}

/// Before its start a series has its first value.
Values padded(const Values& values, std::size_t count) {
  if (count == 0) {
    return values;
  }
  Values longer(count + values.size());
  std::ranges::copy(values, std::fill_n(longer.begin(), count, values.front()));
  return longer;
}

/// A result from a look-back that may have been too short.
struct Attempt {
  Points points;
  bool is_settled = false;
};

Attempt with_lead(Points points, Time from, std::size_t lead) {
  const bool is_settled = points.count_before(from) >= lead;
  return {std::move(points), is_settled};
}

Points known_points(const Points& input) {
  const Points known = Points::of_size(input.size());
  std::size_t size = 0;
  for (std::size_t i = 0; i < input.size(); ++i) {
    known.times[size] = input.times[i];
    known.values[size] = input.values[i];
    size += is_known(input.values[i]) ? 1 : 0;
  }
  return known.part(0, size);
}

Points resampled(const Points& input, const Step& step) {
  const Points buckets = Points::of_size(input.size());
  std::size_t size = 0;
  for (std::size_t first = 0; first < input.size(); ++size) {
    buckets.times[size] = step.period.floor(input.times[first]);
    const std::size_t end = input.count_before(step.period.next(buckets.times[size]));
    buckets.values[size] = Partial::of(step.aggregate, input.values.subspan(first, end - first))
                               .result(step.aggregate);
    first = end;
  }
  return buckets.part(0, size);
}

// The average forgets: whatever it was before the look-back, it is now within
// 2 * magnitude * (1 - share)^count of what it would have been. That settles it once the difference
// is too small to show in a double.
Attempt smoothed(const Points& input, std::size_t first, double share, double magnitude) {
  const Values results(input.size());
  const Input earlier = input.values.first(first);
  double state = absent;
  smooth(earlier, share, state, results);
  const auto count = static_cast<double>(std::ranges::count_if(earlier, is_known));
  const double doubt = 1 + std::log2(magnitude) + (count - 1) * std::log2(1 - share);
  const double last_bit = std::fmax(std::log2(std::abs(state)) - 54, -1075);
  const bool is_settled = first == input.size() || (count > 0 && doubt <= last_bit);
  smooth(input.values.subspan(first), share, state, results.subspan(first));
  return {{input.times, results}, is_settled};
}

}  // namespace

Points Evaluator::read(std::size_t index, Demand demand) {
  const Schedule::Forecast& forecast = schedule_.forecasts[index];
  if (forecast.uses < 2) {
    return compute(index, demand);
  }
  Memo& memo = memos_[index];
  if (!memo.demand || memo.demand->span != demand.span || memo.demand->lead < demand.lead) {
    const Demand generous{demand.span, std::max(demand.lead, forecast.lead)};
    memo.points = compute(index, generous);
    memo.demand = generous;
  }
  return memo.points.within(demand.span, demand.lead);
}

Points Evaluator::compute(std::size_t index, Demand demand) {
  check_stack();
  context_.dynamic().check_interrupt();
  const Step& step = schedule_.job.steps[index];
  if (demand.span.from >= demand.span.to && demand.lead == 0) {
    return {};
  }
  switch (step.op) {
    case Op::read:
      return schedule_.tracks[step.source]->read(
          demand.span, demand.lead, reads_on_ ? schedule_.forecasts[index].span.to : Time::min());
    case Op::mavg:
    case Op::gain:
    case Op::window: return slide(step, demand);
    case Op::slice: return slice(step, demand);
    case Op::smooth:
    case Op::known:
    case Op::resample: return look_back(index, demand);
    default: return map(step, demand);
  }
}

Points Evaluator::map(const Step& step, Demand demand) {
  std::vector<Points> inputs;
  for (const std::uint32_t input : step.inputs) {
    inputs.push_back(read(input, demand));
  }
  align(inputs);
  for (Points& input : inputs) {
    input = input.within(demand.span, demand.lead);
  }
  const Points& first = inputs.front();
  if (step.op == Op::select) {
    return {first.times, UserFunction(context_, functions_[step.source]).select(first.values)};
  }
  if (step.op == Op::project || step.op == Op::join) {
    return {first.times, UserFunction(context_, functions_[step.source]).join(inputs)};
  }
  return {first.times, native_values(step, first.values, inputs.back().values)};
}

Points Evaluator::slide(const Step& step, Demand demand) {
  const Points input =
      read(step.inputs.front(), {demand.span, schedule_.input_lead(step, demand.lead)});
  const Vector<Time> times = input.within(demand.span, demand.lead).times;
  if (times.empty()) {
    return {};
  }
  const Values values = padded(input.values, times.size() + step.width - 1 - input.size());
  if (step.op == Op::window) {
    return {times, UserFunction(context_, functions_[step.source]).window(values, step.width)};
  }
  return {times,
          step.op == Op::mavg ? moving_average(values, step.width) : gains(values, step.number)};
}

Points Evaluator::slice(const Step& step, Demand demand) {
  const Span span = input_span(step, demand.span);
  return read(step.inputs.front(), {span, span.from > step.span.from ? demand.lead : 0})
      .within(step.span);
}

Points Evaluator::look_back(std::size_t index, Demand demand) {
  const Step& step = schedule_.job.steps[index];
  const Span span = input_span(step, demand.span);
  std::size_t& remembered = memos_[index].input_lead;
  for (std::size_t lead = std::max(remembered, schedule_.input_lead(step, demand.lead));;
       remembered = lead = std::min(2 * lead + 1, longest_lead)) {
    const Points input = read(step.inputs.front(), {span, lead});
    const std::size_t earlier = input.count_before(span.from);
    Attempt attempt;
    if (step.op == Op::smooth) {
      attempt = smoothed(input, earlier - std::min(earlier, demand.lead), step.number,
                         schedule_.forecasts[index].magnitude);
    } else if (step.op == Op::known) {
      attempt = with_lead(known_points(input), span.from, demand.lead);
    } else {
      // The first bucket may lack its start.
      attempt = with_lead(resampled(input, step), span.from, demand.lead > 0 ? demand.lead + 1 : 0);
    }
    if (attempt.is_settled || earlier < lead) {
      return attempt.points.within(demand.span, demand.lead);
    }
  }
}

}  // namespace pando::series
