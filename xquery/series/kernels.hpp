#pragma once

#include "xquery/model/operators.hpp"
#include "xquery/series/points.hpp"

/// The loops over values. With any operand `?` the result is `?`.
namespace pando::series {

using Input = std::span<const double>;

/// x + ! = x.
Values add(Input left, Input right);
/// x - ! = x, and ! - x = -x.
Values subtract(Input left, Input right);
/// x * ! = !, and likewise for these four.
Values multiply(Input left, Input right);
Values divide(Input left, Input right);
Values scale(Input values, double factor);
/// 100 * left / (left + right), or 50 if both are 0.
Values percentage(Input left, Input right);
/// `!` in place of the known values for which a comparison with the bound fails.
Values keep_if(Input values, Comparator comparator, double bound);
/// For values that are known.
void divide_in_place(std::span<double> values, double divisor);

/// For each `width` neighbours, the mean of those that exist; so it gives `width - 1` fewer.
Values moving_average(Input values, std::size_t width);
/// By how much each but the first is above the one before, times the sign; or 0.
Values gains(Input values, double sign);
/// Moves `state` towards each known value by a share of the way. Nulls stay, and do not move it.
/// A state that is null takes the first known value.
void smooth(Input values, double share, double& state, std::span<double> results);

}  // namespace pando::series
