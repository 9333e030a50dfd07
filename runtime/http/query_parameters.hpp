#pragma once

#include "runtime/http/exchange.hpp"

namespace pando::runtime::http {

/// The parameters are options of `pando query`, and so mean what they do there.
store::QueryRequest request_of(const Exchange& exchange, std::string text);

/// Markup is sent as plain text, so that no browser runs it.
std::string media_type_of(const Exchange& exchange);

}  // namespace pando::runtime::http
