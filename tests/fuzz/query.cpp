// Any bytes, as a query file, compile or give an Error that can be shown.

#include "xquery/query.hpp"

#include <cstdlib>

#include "xquery/formats/query_file.hpp"

namespace pando {
namespace {

std::optional<Query> compile_or_report(std::string bytes) {
  try {
    return Query::compile({.main = {.text = decode_query(std::move(bytes), "query")}});
  } catch (const Error& error) {
    error.report();
    return std::nullopt;
  }
}

}  // namespace
}  // namespace pando

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::optional<pando::Query> query = pando::compile_or_report({data, size});
  // Peers rely on a query's text giving the same plan again.
  if (query && pando::Query::compile(query->text()).explain() != query->explain()) {
    std::abort();
  }
  return 0;
}
