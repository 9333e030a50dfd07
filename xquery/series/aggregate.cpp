#include "xquery/series/aggregate.hpp"

#include <algorithm>

namespace pando::series {
namespace {

using enum Aggregate;

double choose(Aggregate aggregate, double earlier, double later) {
  switch (aggregate) {
    case first: return earlier;
    case last: return later;
    case min: return later < earlier || !is_known(later) ? later : earlier;
    default: return later > earlier || !is_known(later) ? later : earlier;
  }
}

bool is_choice(Aggregate aggregate) {
  return aggregate >= min && aggregate <= last;
}

template <class Term>
double sum_of(std::span<const double> values, Term term) {
  long double total = 0;
  for (const double value : values) {
    if (!is_absent(value)) {
      total += term(value);
    }
  }
  return static_cast<double>(total);
}

double mean_of(const Partial& partial) {
  return partial.value / static_cast<double>(partial.count);
}

}  // namespace

Partial Partial::of(Aggregate aggregate, std::span<const double> values) {
  Partial partial;
  if (aggregate == length) {
    partial.count = values.size();
  } else if (aggregate == Aggregate::count) {
    for (const double value : values) {
      partial.count += std::isnan(value) ? 0 : 1;
    }
  } else if (is_choice(aggregate)) {
    for (const double value : values) {
      if (!is_absent(value)) {
        partial.value = partial.count++ == 0 ? value : choose(aggregate, partial.value, value);
      }
    }
  } else {
    partial.count = values.size() - std::ranges::count_if(values, is_absent);
    partial.value = sum_of(values, std::identity());
  }
  if (aggregate == stddev && partial.count > 0) {
    const double mean = mean_of(partial);
    partial.spread = sum_of(values, [mean](double it) { return (it - mean) * (it - mean); });
  }
  return partial;
}

void Partial::add(Aggregate aggregate, const Partial& later) {
  if (count == 0) {
    *this = later;
  } else if (later.count > 0) {
    // Chan, Golub and LeVeque (1979).
    const double gap = mean_of(later) - mean_of(*this);
    const double share = static_cast<double>(count) / static_cast<double>(count + later.count);
    spread += later.spread + gap * gap * share * static_cast<double>(later.count);
    value = is_choice(aggregate) ? choose(aggregate, value, later.value) : value + later.value;
    count += later.count;
  }
}

double Partial::result(Aggregate aggregate) const {
  if (aggregate <= Aggregate::count) {
    return static_cast<double>(count);
  }
  if (count == 0 || (aggregate == stddev && count == 1 && is_known(value))) {
    return absent;
  }
  return known_or_unknown(aggregate == stddev ? std::sqrt(spread / static_cast<double>(count - 1))
                          : aggregate == avg  ? mean_of(*this)
                                              : value);
}

}  // namespace pando::series
