#pragma once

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
};

}  // namespace pando::store
