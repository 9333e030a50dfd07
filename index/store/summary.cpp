#include "index/store/summary.hpp"

namespace pando::store {

void Tally::link(const Summary& linked) {
  summary_.rows += linked.rows;
  summary_.bytes += linked.bytes;
  if (depth_ != 0) {
    return;
  }
  summary_.children += linked.children;
  if (linked.mixed) {
    give_up_census();
  }
  for (const auto& [name, elements] : linked.census) {
    count(name, elements);
  }
}

void Tally::count(const QName& name, std::uint64_t elements) {
  for (auto& [counted, total] : summary_.census) {
    if (counted == name) {
      total += elements;
      return;
    }
  }
  if (summary_.mixed || summary_.census.size() == Summary::census_limit) {
    give_up_census();
  } else {
    summary_.census.emplace_back(name, elements);
  }
}

void Tally::give_up_census() {
  summary_.mixed = true;
  summary_.census.clear();
}

}  // namespace pando::store
