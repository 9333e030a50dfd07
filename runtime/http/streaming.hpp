#pragma once

#include "runtime/http/exchange.hpp"

/// Answers that are sent as they come, at the pace of their reader. One that goes away cancels
/// them.
namespace pando::runtime::http {

/// A result as it is; or, if the request accepts that, as lines of JSON. A failure is an error
/// status while that is possible, and later leaves the chunked body without its end.
void send_result(const Exchange& exchange, const actors::Outlet& outlet,
                 const std::string& media_type);

/// The events of a view, as server-sent events.
void send_events(const Exchange& exchange, const actors::Outlet& outlet);

}  // namespace pando::runtime::http
