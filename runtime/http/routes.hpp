#pragma once

#include <span>

#include "runtime/http/exchange.hpp"

namespace pando::runtime::http {

enum class Access : std::uint8_t { anyone, reader, writer };

struct Route {
  std::string_view method;
  /// A `*` in it stands for `Exchange::name`, which is not empty.
  std::string_view path;
  Access access;
  void (*serve)(Exchange& exchange);
};

/// Each file of routes has its table. The first that fits is taken.
std::span<const Route> query_routes();
std::span<const Route> view_routes();
std::span<const Route> document_routes();
std::span<const Route> status_routes();

}  // namespace pando::runtime::http
