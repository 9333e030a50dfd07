#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>

#include "actors/messaging/failure.hpp"
#include "index/query/statistics.hpp"
#include "index/store/hash.hpp"

namespace pando::actors {

/// One holder's rows for one side of a repartitioned join. The first part that asks for its share
/// has them all computed, and the others wait for that.
struct Spool {
  /// For each document, for each batch of it, the share of each part.
  std::vector<std::vector<std::vector<std::string>>> shares;
  store::Statistics cost;
  std::optional<Failure> failure;
  std::atomic<bool> is_claimed = false;
  /// Nothing above changes once it is set.
  std::atomic<bool> is_ready = false;
};

/// A spool lasts while a part is using it. One that comes later has it computed again.
class Spools {
public:
  /// For any thread.
  std::shared_ptr<Spool> of(const store::Hash& request) {
    const std::lock_guard lock(mutex_);
    std::erase_if(spools_, [](const auto& entry) { return entry.second.expired(); });
    std::shared_ptr<Spool> spool = spools_[request].lock();
    if (!spool) {
      spools_[request] = spool = std::make_shared<Spool>();
    }
    return spool;
  }

private:
  std::mutex mutex_;
  std::map<store::Hash, std::weak_ptr<Spool>> spools_;
};

}  // namespace pando::actors
