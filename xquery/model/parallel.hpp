#pragma once

#include <cstddef>

#include "xquery/model/callback.hpp"

namespace pando {

/// `threads`, or for 0 the number of cores that this process may use.
unsigned thread_count(unsigned threads);

/// Calls `work` for each index below `count`, started in rising order, on this thread and up to
/// `threads - 1` others. The first exception stops the rest, and is thrown here.
void for_each_in_parallel(std::size_t count, unsigned threads, Callback<void(std::size_t)> work);

}  // namespace pando
