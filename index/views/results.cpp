#include "index/views/results.hpp"

namespace pando::views {

bool Results::match(std::uint32_t /*site*/, TupleSink sink) {
  std::uint64_t seen = 0;
  return read_passages(host_, view_, passages_, names_, {}, [&](const Tuples& tuples) {
    for (std::size_t i = 0; i < tuples.size(); ++i) {
      if (++seen <= given_) {
        continue;
      }
      given_ = seen;
      if (last_.empty() || !agree(tuples[i], last_, view_.pattern.order)) {
        last_.assign(tuples[i].begin(), tuples[i].end());
        if (!sink(tuples[i])) {
          return false;
        }
      }
    }
    return true;
  });
}

std::vector<std::string> Results::documents() const {
  std::vector<std::string> names(view_.pattern.trees.size());
  for (std::size_t column = 0; column < last_.size(); ++column) {
    if (view_.pattern.columns[column].node == 0) {
      names[view_.pattern.columns[column].tree] = *last_[column].document;
    }
  }
  return names;
}

}  // namespace pando::views
