#include "index/store/codec.hpp"
#include "index/views/order.hpp"
#include "runtime/http/query_parameters.hpp"
#include "runtime/http/routes.hpp"
#include "runtime/http/streaming.hpp"
#include "runtime/json_forms.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime::http {

namespace {

using Verb = views::Order::Verb;

void about_view(const Exchange& exchange, Callback<void()> work) {
  views::check_view_name(exchange.name);
  try {
    work();
  } catch (const std::runtime_error& failure) {
    if (views::tells_of_no_view(failure)) {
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
    {"GET", "/views", Access::reader, list_views},
    {"GET", "/views/*/events", Access::reader, watch_view},
    {"GET", "/views/*", Access::reader, read_view},
    {"PUT", "/views/*", Access::writer, create_view},
    {"DELETE", "/views/*", Access::writer, drop_view},
};

}  // namespace

std::span<const Route> view_routes() {
  return routes;
}

}  // namespace pando::runtime::http
