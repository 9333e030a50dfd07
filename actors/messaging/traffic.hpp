#pragma once

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <set>
#include <string>

#include "actors/messaging/address.hpp"
#include "index/query/statistics.hpp"

namespace pando::actors {

/// Counts what one command makes peers send each other and load. Any thread may use it.
class Traffic {
public:
  /// A request to another peer, and its reply.
  void count_exchange(const Address& peer, std::size_t reply_bytes) {
    const std::lock_guard lock(mutex_);
    peers_.insert(peer.text());
    messages_ += 2;
    bytes_ += reply_bytes;
  }

  /// What another peer counted for the same command.
  void include(const store::Statistics& elsewhere) {
    const std::lock_guard lock(mutex_);
    messages_ += elsewhere.messages;
    bytes_ += elsewhere.bytes_received;
    blocks_read_ += elsewhere.blocks_read;
  }

  void count_blocks(std::uint64_t read) {
    const std::lock_guard lock(mutex_);
    blocks_read_ += read;
  }

  void add_to(store::Statistics& statistics) const {
    const std::lock_guard lock(mutex_);
    statistics.peers_contacted = std::max<std::uint64_t>(statistics.peers_contacted, peers_.size());
    statistics.messages += messages_;
    statistics.bytes_received += bytes_;
    statistics.blocks_read += blocks_read_;
  }

private:
  mutable std::mutex mutex_;
  std::set<std::string> peers_;
  std::uint64_t messages_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t blocks_read_ = 0;
};

}  // namespace pando::actors
