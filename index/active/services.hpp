#pragma once

#include "index/database/checkout.hpp"
#include "xquery/query.hpp"

namespace pando::active {

/// A declarative service: a query under a name.
struct Service {
  /// A variable that the query does not declare becomes a parameter. Throws Error.
  static Service compile(QueryText text, const ModuleLoader& modules);
  /// Raises FODC0002 if there is none.
  static Service load(store::Checkout& checkout, std::string_view name);

  store::Write write_as(std::string_view name) const;
  /// For a call that gives the variables named in `given`, and with its rewrites.
  QueryText text_for(const QueryText& given) const;

  std::uint64_t format = 1;
  QueryText text;
  bool is_updating = false;
};

/// The hidden name under which one is bound. Raises FODC0005.
std::string stored_name(std::string_view service);
std::vector<std::string> service_names(store::Checkout& checkout);
[[noreturn]] void raise_no_service(std::string_view name);

}  // namespace pando::active
