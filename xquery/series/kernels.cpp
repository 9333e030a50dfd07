#include "xquery/series/kernels.hpp"

#include <algorithm>
#include <cstring>

namespace pando::series {
namespace {

/// The vectors of SSE2 and of NEON. Division and the cache set the pace, so wider ones gain little.
constexpr std::size_t lane_count = 2;
using Lanes = double __attribute__((vector_size(lane_count * sizeof(double))));
using Mask = decltype(Lanes() < Lanes());

Lanes load(Input values, std::size_t at) {
  Lanes lanes;
  std::memcpy(&lanes, &values[at], sizeof lanes);
  return lanes;
}

void store(Lanes lanes, std::span<double> values, std::size_t at) {
  std::memcpy(&values[at], &lanes, sizeof lanes);
}

/// Applies a formula, which takes doubles and vectors alike. Says whether all results are known.
template <class Formula, class... Inputs>
bool map_lanes(std::span<double> results, Formula formula, Inputs... inputs) {
  Mask are_known = ~Mask();
  std::size_t at = 0;
  for (; at + lane_count <= results.size(); at += lane_count) {
    const Lanes lanes = formula(load(inputs, at)...);
    are_known &= lanes * 0.0 == 0.0;
    store(lanes, results, at);
  }
  if (at < results.size()) {
    results[at] = formula(inputs[at]...);
  }
  return (are_known[0] & are_known[1]) != 0 && (at == results.size() || is_known(results[at]));
}

/// Nulls are rare, so the formula runs as if there were none. It gives NaN where there are, and
/// `with_absent` then has the result for operands of which some are `!` and none is `?`.
template <class Formula, class Rule>
Values zip(Input left, Input right, Formula formula, Rule with_absent) {
  Values results(left.size());
  if (!map_lanes(results, formula, left, right)) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (!is_known(results[i])) {
        const bool by_rule = (is_absent(left[i]) && !is_unknown(right[i])) ||
                             (is_absent(right[i]) && !is_unknown(left[i]));
        results[i] = by_rule ? with_absent(left[i], right[i]) : unknown;
      }
    }
  }
  return results;
}

double always_absent(double /*left*/, double /*right*/) {
  return absent;
}

template <class Fails>
Values drop_if(Input values, Fails fails) {
  Values results(values.size());
  const auto formula = [fails](auto value) { return fails(value) ? absent : value; };
  map_lanes(results, formula, values);
  return results;
}

/// The sum of each `width` neighbours, over a divisor.
struct MovingSums {
  // A window is the end of one block of `width` and the start of the next (van Herk, 1992). Nothing
  // is ever subtracted, so neither an error nor a huge value outlasts its windows.
  MovingSums(Input values, std::size_t width, double divisor) : results(values.size() - width + 1) {
    const Values suffixes(lane_count * std::min(width, results.size()));
    for (std::size_t start = 0; start < results.size();) {
      const std::size_t count = std::min(width, results.size() - start);
      // Each lane takes a block; both take the same if no whole one follows.
      const std::size_t apart = start + 2 * width <= results.size() ? width : 0;
      const auto pair = [block = &values[start], apart](std::size_t i) {
        return Lanes{block[i], block[i + apart]};
      };
      Lanes sum{};
      for (std::size_t i = width; i-- > count;) {
        sum += pair(i);
      }
      for (std::size_t i = count; i-- > 0;) {
        store(sum += pair(i), suffixes, lane_count * i);
      }
      sum = Lanes();
      Lanes doubt{};
      for (std::size_t i = 0; i < count; ++i) {
        sum += i == 0 ? Lanes() : pair(width + i - 1);
        const Lanes result = (load(suffixes, lane_count * i) + sum) / divisor;
        doubt += result * 0.0;
        results[start + i] = result[0];
        results[start + i + apart] = result[1];
      }
      are_known = are_known && doubt[0] + doubt[1] == 0;
      start += width + apart;
    }
  }

  Values results;
  bool are_known = true;
};

}  // namespace

Values add(Input left, Input right) {
  return zip(left, right, std::plus(), [](double x, double y) { return is_absent(x) ? y : x; });
}

Values subtract(Input left, Input right) {
  return zip(left, right, std::minus(),
             [](double x, double y) { return is_absent(y) ? x : 0 - y; });
}

Values multiply(Input left, Input right) {
  return zip(left, right, std::multiplies(), always_absent);
}

Values divide(Input left, Input right) {
  return zip(left, right, std::divides(), always_absent);
}

Values scale(Input values, double factor) {
  const auto formula = [factor](auto value, auto /*again*/) { return value * factor; };
  return zip(values, values, formula, always_absent);
}

Values percentage(Input left, Input right) {
  const auto formula = [](auto x, auto y) { return x + y == 0.0 ? 50.0 : 100.0 * (x / (x + y)); };
  return zip(left, right, formula, always_absent);
}

// Each comparison with a null is false.
Values keep_if(Input values, Comparator comparator, double bound) {
  using enum Comparator;
  switch (comparator) {
    case equal: return drop_if(values, [=](auto it) { return (it < bound) | (it > bound); });
    case not_equal: return drop_if(values, [=](auto it) { return it == bound; });
    case less: return drop_if(values, [=](auto it) { return it >= bound; });
    case less_equal: return drop_if(values, [=](auto it) { return it > bound; });
    case greater: return drop_if(values, [=](auto it) { return it <= bound; });
    default: return drop_if(values, [=](auto it) { return it < bound; });
  }
}

void divide_in_place(std::span<double> values, double divisor) {
  const auto formula = [divisor](auto value) { return value / divisor; };
  map_lanes(values, formula, Input(values));
}

Values moving_average(Input values, std::size_t width) {
  if (const MovingSums means(values, width, static_cast<double>(width)); means.are_known) {
    return means.results;
  }
  const Values terms(values.size());
  std::ranges::transform(values, terms.begin(), [](double it) { return is_absent(it) ? 0 : it; });
  Values means = MovingSums(terms, width, 1).results;
  std::ranges::transform(values, terms.begin(), [](double it) { return is_absent(it) ? 0 : 1; });
  const Values counts = MovingSums(terms, width, 1).results;
  for (std::size_t i = 0; i < means.size(); ++i) {
    means[i] = counts[i] == 0 ? absent : known_or_unknown(means[i] / counts[i]);
  }
  return means;
}

Values gains(Input values, double sign) {
  const auto formula = [sign](auto before, auto now) {
    const auto change = (now - before) * sign;
    return change <= 0.0 ? 0.0 : change;
  };
  return zip(values.first(values.size() - 1), values.subspan(1), formula, always_absent);
}

void smooth(Input values, double share, double& state, std::span<double> results) {
  double level = state;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_known(values[i])) {
      results[i] = values[i];
      continue;
    }
    const double next = level + share * (values[i] - level);
    if (is_known(next)) [[likely]] {
      level = next;
    } else {
      level = is_known(level) ? (1 - share) * level + share * values[i] : values[i];
    }
    results[i] = level;
  }
  state = level;
}

}  // namespace pando::series
