#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

namespace pando::store {

/// What a command cost, as `--stats` reports it.
struct Statistics {
  double ms = 0;
  std::uint64_t documents_read = 0;
  std::uint64_t peers_contacted = 0;
  std::uint64_t messages = 0;
  std::uint64_t bytes_received = 0;
  std::vector<std::string> views_used;
  std::uint64_t blocks_read = 0;
  std::uint64_t blocks_written = 0;
  std::uint64_t bytes_written = 0;
  /// The definitions that the look-up brought, of use or not.
  std::uint64_t views_found = 0;

  /// Adds the counts of a part of the same command, which may have contacted the same peers.
  Statistics& operator+=(const Statistics& part) {
    documents_read += part.documents_read;
    peers_contacted = std::max(peers_contacted, part.peers_contacted);
    messages += part.messages;
    bytes_received += part.bytes_received;
    blocks_read += part.blocks_read;
    blocks_written += part.blocks_written;
    bytes_written += part.bytes_written;
    views_found += part.views_found;
    return *this;
  }
};

}  // namespace pando::store
