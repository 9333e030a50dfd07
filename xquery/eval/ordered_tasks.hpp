#pragma once

#include "xquery/model/memory_budget.hpp"
#include "xquery/model/sequence.hpp"

namespace pando::eval {

/// Appends the results of task number `index`. `thread` tells the threads apart, from 0.
using Task = Callback<void(unsigned thread, std::size_t index, Sequence& results)>;

/// Runs tasks on this thread and others, and gives their results to `sink`, on this thread, as if
/// they had run in turn: an exception comes after the results before it, and only if those did not
/// satisfy the sink. The threads run a bounded way ahead of the sink.
bool run_in_order(std::size_t count, unsigned threads, MemoryBudget& budget, Task task,
                  ItemSink sink);

}  // namespace pando::eval
