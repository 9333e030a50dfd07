#include "xquery/syntax/nesting.hpp"

#include <algorithm>

#include "xquery/model/limits.hpp"

namespace pando::syntax {

Nesting::Level::Level(Nesting& nesting)
    : nesting_(nesting), outer_depth_(nesting.depth_), outer_reach_(nesting.reach_) {
  check_stack();
  nesting.reach_ = ++nesting.depth_;
  nesting.check();
}

Nesting::Level::~Level() {
  nesting_.depth_ = outer_depth_;
  nesting_.reach_ = std::max(nesting_.reach_, outer_reach_);
}

void Nesting::descend() {
  reach_ = std::max(reach_, ++depth_);
  check();
}

void Nesting::sink() {
  ++reach_;
  check();
}

void Nesting::check() const {
  if (reach_ > limits::query_nesting) {
    in_.raise_at(in_.offset(),
                 Error("XPDY0130", fmt::format("the query nests or chains more than {} expressions",
                                               limits::query_nesting)));
  }
}

}  // namespace pando::syntax
