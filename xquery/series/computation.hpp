#pragma once

#include "xquery/series/series.hpp"
#include "xquery/source.hpp"

/// Runs the expression that a series item stands for: where its segments lie if it can be sent
/// there, and else on the threads of this process.
namespace pando::series {

/// Gives all points in order, some at a time. False if the sink stopped it.
bool for_each_stretch(Context& context, const Series& series, Callback<bool(const Points&)> sink);
double aggregate_of(Context& context, const Series& series, Aggregate aggregate);

/// The holder's half of `Source::derive`.
void serve(Context& context, const Job& job, std::span<const Task> tasks, BatchSink sink);

}  // namespace pando::series
