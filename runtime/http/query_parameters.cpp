#include "runtime/http/query_parameters.hpp"

#include <algorithm>

#include "runtime/query_request.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/spelling.hpp"

namespace pando::runtime::http {

namespace {

/// Until a result begins, nothing shows that its reader has gone.
constexpr const char* usual_timeout = "300";

}  // namespace

store::QueryRequest request_of(const Exchange& exchange, std::string text) {
  static const std::vector<std::string> options{"ns", "method", "context", "timeout"};
  static const std::vector<std::string> flags{"indent",   "explain",  "no-index",
                                              "no-views", "no-calls", "csv-raw"};
  Arguments arguments{{std::move(text)}, {{"--timeout", {usual_timeout}}}};
  for (const auto& [name, value] : exchange.parameters) {
    if (name.starts_with("var.")) {
      arguments.options["--var"].push_back(name.substr(4) + '=' + value);
    } else if (std::ranges::count(options, name) > 0 ||
               (std::ranges::count(flags, name) > 0 && exchange.flag(name))) {
      arguments.options["--" + name].push_back(value);
    } else if (name != "query" && std::ranges::count(flags, name) == 0) {
      throw Refusal(400, fmt::format("there is no parameter '{}' (a variable is var.NAME){}",
                                     excerpt(name), did_you_mean(name, options)));
    }
  }
  store::QueryRequest request = query_request(arguments);
  request.text.main.uri.clear();
  return request;
}

std::string media_type_of(const Exchange& exchange) {
  const std::string method = exchange.parameter("method").value_or("");
  return exchange.flag("explain") || (method != "json" && method != "csv")
             ? "text/plain; charset=utf-8"
         : method == "json" ? "application/json"
                            : "text/csv; charset=utf-8";
}

}  // namespace pando::runtime::http
