#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace pando::actors {

/// Moves as many as one message holds from the end of a list.
template <class T>
std::vector<T> take_batch(std::vector<T>& list, std::size_t most) {
  const auto first = list.end() - static_cast<std::ptrdiff_t>(std::min(list.size(), most));
  std::vector<T> batch(std::make_move_iterator(first), std::make_move_iterator(list.end()));
  list.erase(first, list.end());
  return batch;
}

}  // namespace pando::actors
