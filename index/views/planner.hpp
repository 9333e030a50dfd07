#pragma once

#include "index/views/host.hpp"
#include "index/views/placement.hpp"

namespace pando::views {

/// A site of a query, and how views answer it.
struct Answer {
  std::uint32_t site = 0;
  /// Its origins are resolved.
  JoinedPattern pattern;
  bool alone = false;
  PlacedRewriting rewriting;
  /// What it takes, and what the documents would.
  store::Cost cost;
  store::Cost cost_without;
};

/// Finds views for the sites of a query, and takes the rewritings that are cheaper than the
/// documents at the host's weights. `context` is the URI of the context document.
std::vector<Answer> plan_answers(Host& host, std::span<const ViewSite> sites,
                                 const std::optional<std::string>& context, Strategy strategy);

/// For `--explain`.
std::string explain(const Answer& answer, const Host& host);

}  // namespace pando::views
