#pragma once

#include "index/query/request.hpp"
#include "index/views/host.hpp"
#include "index/views/order.hpp"

namespace pando::views {

/// Carries out an order on the views that a host keeps itself. Call it on a QueryThread.
store::Statistics perform(const Order& order, Host& host, const store::QueryOutput& output);

}  // namespace pando::views
