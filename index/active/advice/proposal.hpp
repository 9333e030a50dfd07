#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pando::active {

/// What `pando advise` is asked.
struct AdviceOrder {
  enum class Verb : std::uint8_t { propose, apply, clear };

  Verb verb{};
  /// The most bytes of XML that the copies may have.
  std::uint64_t space = std::uint64_t{64} << 20;
  bool with_content = false;
};

/// What it answers. Traffic is what the peer receives for the workload that it has seen.
struct Proposal {
  struct Copy {
    std::string document;
    std::uint64_t bytes = 0;
    /// The labels of the calls that are copied with it, and the ids that stay behind an edge.
    std::vector<std::string> calls;
    std::vector<std::string> links;
    std::string content;
  };

  struct Rewriting {
    std::string label;
    bool is_service = false;
    std::vector<std::pair<std::string, std::string>> arguments;
    std::vector<std::string> documents;
    std::uint64_t runs = 0;
    std::uint64_t traffic_before = 0;
    std::uint64_t traffic_after = 0;
  };

  struct Bill {
    std::uint64_t traffic = 0;
    /// What the calls in the copies would receive in the same time.
    std::uint64_t call_traffic = 0;
    std::uint64_t space = 0;
    /// At the peer's weights.
    double cost = 0;
  };

  std::string peer;
  std::uint64_t runs = 0;
  double seconds = 0;
  std::vector<Copy> copies;
  std::vector<Rewriting> rewritings;
  /// Why some queries are left as they are.
  std::vector<std::string> remarks;
  Bill before;
  Bill after;
};

}  // namespace pando::active
