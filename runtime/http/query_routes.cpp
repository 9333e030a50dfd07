// Queries and services.

#include <fmt/format.h>

#include "index/active/services.hpp"
#include "runtime/http/query_parameters.hpp"
#include "runtime/http/routes.hpp"
#include "runtime/http/streaming.hpp"
#include "runtime/json_forms.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime::http {
namespace {

using active::Service;

void run(const Exchange& exchange, const store::QueryRequest& request, bool is_updating) {
  const bool read_only = !exchange.may_write || exchange.request.method != "POST";
  if (read_only && is_updating) {
    throw Refusal(403, "an updating query needs POST, and the token that may write");
  }
  send_result(exchange, exchange.shared.client.open(request, read_only), media_type_of(exchange));
}

/// `curl -d` calls any body a form.
void take_form(Exchange& exchange, bool may_be_query) {
  const std::string& body = exchange.body;
  const bool looks_so =
      !may_be_query || body.starts_with("query=") || body.find("&query=") != std::string::npos;
  if (looks_so && exchange.request.get_header_value("Content-Type")
                      .starts_with("application/x-www-form-urlencoded")) {
    parse_parameters(std::exchange(exchange.body, {}), exchange.parameters);
  }
}

void query(Exchange& exchange) {
  take_form(exchange, true);
  const store::QueryRequest request =
      request_of(exchange, exchange.parameter("query").value_or(exchange.body));
  bool is_updating = false;
  QueryThread([&] { is_updating = Query::compile(request.text).updating(); }).join();
  run(exchange, request, is_updating);
}

void require_service(const Exchange& exchange, bool exists) {
  if (!exists) {
    throw Refusal(404, fmt::format("there is no service '{}'", excerpt(exchange.name)));
  }
}

void call(Exchange& exchange) {
  take_form(exchange, false);
  const std::shared_ptr<store::Checkout> checkout = exchange.shared.client.checkout();
  require_service(exchange, checkout->current(active::stored_name(exchange.name)).root.has_value());
  const Service service = Service::load(*checkout, exchange.name);
  store::QueryRequest request = request_of(exchange, "");
  request.text = service.text_for(request.text);
  request.service = exchange.name;
  run(exchange, request, service.is_updating);
}

void list_services(Exchange& exchange) {
  const std::shared_ptr<store::Checkout> checkout = exchange.shared.client.checkout();
  std::vector<std::string> services;
  for (const std::string& name : active::service_names(*checkout)) {
    services.push_back(json_of(name, Service::load(*checkout, name)));
  }
  exchange.send_list(services);
}

store::WriteResult write(const Exchange& exchange, store::Write change) {
  store::Statistics cost;
  return exchange.shared.client.write({std::move(change)}, cost).front();
}

void put_service(Exchange& exchange) {
  store::Write change;
  QueryThread([&] {
    change = Service::compile(request_of(exchange, exchange.body).text, {}).write_as(exchange.name);
  }).join();
  exchange.send_json(
      fmt::format(R"({{"version": {}}})", count_of(write(exchange, std::move(change)).version)));
}

void remove_service(Exchange& exchange) {
  require_service(exchange, write(exchange, {active::stored_name(exchange.name)}).changed);
  exchange.response.status = 204;
}

constexpr Route routes[] = {
    {"GET", "/query", Access::reader, query},
    {"POST", "/query", Access::reader, query},
    {"GET", "/services", Access::reader, list_services},
    {"GET", "/services/*", Access::reader, call},
    {"POST", "/services/*", Access::reader, call},
    {"PUT", "/services/*", Access::writer, put_service},
    {"DELETE", "/services/*", Access::writer, remove_service},
};

}  // namespace

std::span<const Route> query_routes() {
  return routes;
}

}  // namespace pando::runtime::http
