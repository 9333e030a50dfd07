#pragma once

#include "index/active/gateway.hpp"
#include "index/database/checkout.hpp"
#include "index/query/request.hpp"

namespace pando::active {

/// What running calls needs of a folder or a peer. Any thread may use it, and its calls block.
struct Host {
  std::function<std::shared_ptr<store::Checkout>()> checkout;
  /// Runs a query at the peer with this name, or here for none.
  std::function<void(const store::QueryRequest&, const std::string& peer, const store::QueryOutput&,
                     const Settings& bounds)>
      ask;
  Gateway& gateway;
  /// Whether calls run on their schedules, with no query to ask for them.
  bool has_scheduler = false;
  /// Says when to give up, and takes warnings.
  Settings settings;
};

}  // namespace pando::active
