#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pando::store {

/// What a collection of garbage removed, on all peers.
struct Freed {
  std::uint64_t versions = 0;
  std::uint64_t blocks = 0;
  std::uint64_t bytes = 0;

  Freed& operator+=(const Freed& more) {
    versions += more.versions;
    blocks += more.blocks;
    bytes += more.bytes;
    return *this;
  }
};

/// What a check of all stored data found and did, on all peers.
struct Audit {
  std::uint64_t blocks = 0;
  std::uint64_t damaged_blocks = 0;
  std::uint64_t fetched_blocks = 0;
  std::uint64_t rebuilt_tables = 0;
  std::uint64_t rebuilt_indexes = 0;
  /// A line for each version that cannot be read whole.
  std::vector<std::string> faults;
  /// A line for each peer that could not be checked.
  std::vector<std::string> absences;

  Audit& operator+=(const Audit& more) {
    blocks += more.blocks;
    damaged_blocks += more.damaged_blocks;
    fetched_blocks += more.fetched_blocks;
    rebuilt_tables += more.rebuilt_tables;
    rebuilt_indexes += more.rebuilt_indexes;
    faults.insert(faults.end(), more.faults.begin(), more.faults.end());
    absences.insert(absences.end(), more.absences.begin(), more.absences.end());
    return *this;
  }
};

}  // namespace pando::store
