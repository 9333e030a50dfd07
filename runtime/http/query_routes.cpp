// Queries, services and views.

#include <fmt/format.h>

#include "index/active/services.hpp"
#include "index/store/codec.hpp"
#include "index/views/order.hpp"
#include "runtime/http/routes.hpp"
#include "runtime/http/streaming.hpp"
#include "runtime/json_forms.hpp"
#include "runtime/query_request.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/spelling.hpp"

namespace pando::runtime::http {
namespace {

using active::Service;
using Verb = views::Order::Verb;

/// Until a result begins, nothing shows that its reader has gone.
constexpr const char* usual_timeout = "300";

/// The parameters are options of `pando query`, and so mean what they do there.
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

/// Markup is sent as plain text, so that no browser runs it.
std::string media_type_of(const Exchange& exchange) {
  const std::string method = exchange.parameter("method").value_or("");
  return exchange.flag("explain") || (method != "json" && method != "csv")
             ? "text/plain; charset=utf-8"
         : method == "json" ? "application/json"
                            : "text/csv; charset=utf-8";
}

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

/// The absence of a view comes from its keeper in words only.
void about_view(const Exchange& exchange, Callback<void()> work) {
  views::check_view_name(exchange.name);
  try {
    work();
  } catch (const std::runtime_error& failure) {
    if (std::string_view(failure.what()).starts_with("there is no view")) {
      throw Refusal(404, fmt::format("there is no view '{}'", excerpt(exchange.name)));
    }
    throw;
  }
}

void perform(const Exchange& exchange, const views::Order& order,
             const std::function<void(std::string_view)>& take = {}) {
  exchange.shared.client.view(
      order,
      {take, [](std::string_view) {}, {std::shared_ptr<void>(), &exchange.shared.is_stopping}});
}

void list_views(Exchange& exchange) {
  std::vector<std::string> all;
  perform(exchange, {Verb::list}, [&all](std::string_view bytes) {
    all.push_back(json_of(store::codec::decode<views::Status>(bytes)));
  });
  exchange.send_list(all);
}

void read_view(Exchange& exchange) {
  const views::Order order{.verb = Verb::read,
                           .name = exchange.name,
                           .serialization = request_of(exchange, "").serialization};
  about_view(exchange, [&] {
    send_result(exchange, exchange.shared.client.open(order), media_type_of(exchange));
  });
}

void watch_view(Exchange& exchange) {
  views::Order order{
      .verb = Verb::watch, .name = exchange.name, .cursor = exchange.parameter("from")};
  if (exchange.request.has_header("Last-Event-ID")) {
    order.cursor = exchange.request.get_header_value("Last-Event-ID");
  }
  about_view(exchange, [&] { send_events(exchange, exchange.shared.client.open(order)); });
}

void create_view(Exchange& exchange) {
  const QueryText text = request_of(exchange, exchange.body).text;
  about_view(exchange, [&] {
    perform(exchange, {Verb::create, exchange.name, text.main, text.namespaces});
  });
  exchange.send_json(fmt::format(R"({{"name": {}}})", json_string(exchange.name)), 201);
}

void drop_view(Exchange& exchange) {
  about_view(exchange, [&] { perform(exchange, {Verb::drop, exchange.name}); });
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
    {"GET", "/views", Access::reader, list_views},
    {"GET", "/views/*/events", Access::reader, watch_view},
    {"GET", "/views/*", Access::reader, read_view},
    {"PUT", "/views/*", Access::writer, create_view},
    {"DELETE", "/views/*", Access::writer, drop_view},
};

}  // namespace

std::span<const Route> query_routes() {
  return routes;
}

}  // namespace pando::runtime::http
