#include "xquery/series/callbacks.hpp"

#include "xquery/eval/context.hpp"
#include "xquery/eval/conversion.hpp"
#include "xquery/model/atomize.hpp"

namespace pando::series {

double UserFunction::value_for(std::span<Sequence> arguments) const {
  static const SequenceType type = SequenceType::of(Type::double_, Occurrence::optional);
  context_.poll();
  Sequence result = function_.call(context_, arguments);
  eval::convert(result, type, {"the value that a function gives to a series"});
  return result.empty() ? absent : known_or_unknown(result.front().as_double());
}

Values UserFunction::select(Input values) const {
  Values results(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    context_.poll();
    const bool stays = !is_known(values[i]) ||
                       effective_boolean_value(function_(context_, Item::double_(values[i])));
    results[i] = stays ? values[i] : absent;
  }
  return results;
}

Values UserFunction::join(std::span<const Points> inputs) const {
  Values results(inputs.front().size());
  std::vector<Sequence> arguments(inputs.size());
  for (std::size_t i = 0; i < results.size(); ++i) {
    double null = 0;
    for (std::size_t input = 0; input < inputs.size(); ++input) {
      const double value = inputs[input].values[i];
      arguments[input] = Item::double_(value);
      null = is_known(value) || is_unknown(null) ? null : value;
    }
    results[i] = is_known(null) ? value_for(arguments) : null;
  }
  return results;
}

Values UserFunction::window(Input values, std::size_t width) const {
  Sequence known;
  for (const double value : values) {
    if (is_known(value)) {
      known.push_back(Item::double_(value));
    }
  }
  Values results(values.size() - width + 1);
  std::size_t first = 0;
  std::size_t end = 0;
  std::size_t unknowns = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    end += is_known(values[i]) ? 1 : 0;
    unknowns += is_unknown(values[i]) ? 1 : 0;
    if (i + 1 >= width) {
      const std::size_t oldest = i + 1 - width;
      Sequence members = known.slice(first, end - first);
      results[oldest] = unknowns > 0 ? unknown : first == end ? absent : value_for({&members, 1});
      first += is_known(values[oldest]) ? 1 : 0;
      unknowns -= is_unknown(values[oldest]) ? 1 : 0;
    }
  }
  return results;
}

}  // namespace pando::series
