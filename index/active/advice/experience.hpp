#pragma once

#include "index/active/advice/workload.hpp"
#include "index/active/edges/sites.hpp"

namespace pando::active {

/// What a peer has been told and has learnt about the cost of its work. Any thread may use it.
class Experience {
public:
  explicit Experience(store::Store& store) : store_(store) {}

  std::shared_ptr<const Advice> advice() {
    const std::lock_guard lock(mutex_);
    return advice_ = advice_ ? advice_ : std::make_shared<const Advice>(Advice::load(store_));
  }

  void adopt(Advice advice) {
    advice.save(store_);
    const std::lock_guard lock(mutex_);
    advice_ = std::make_shared<const Advice>(std::move(advice));
  }

  /// Set before the peer starts.
  store::Weights weights;
  RouteCache routes;
  Workload workload;
  /// Held while advice is worked out or applied.
  std::mutex advising;

private:
  store::Store& store_;
  std::mutex mutex_;
  std::shared_ptr<const Advice> advice_;
};

}  // namespace pando::active
