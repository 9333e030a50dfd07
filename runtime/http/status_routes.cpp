// Health, metrics and peers; and the files that are built in.

#include <fmt/format.h>

#include "runtime/http/assets.hpp"
#include "runtime/http/routes.hpp"
#include "runtime/json_forms.hpp"

namespace pando::runtime::http {
namespace {

using actors::NetworkStatus;
using actors::PeerStatus;

/// Anyone may ask, so it says no more than this.
void health(Exchange& exchange) {
  const actors::Health health = exchange.shared.health();
  exchange.send_json(fmt::format(R"({{"status": "{}"}})", health.unavailable > 0 ? "unavailable"
                                                          : health.under_replicated > 0 ? "degraded"
                                                                                        : "ok"),
                     health.unavailable > 0 ? 503 : 200);
}

void peers(Exchange& exchange) {
  const NetworkStatus network = exchange.shared.client.status();
  std::vector<std::string> members;
  for (const actors::Member& member : network.roster.members) {
    members.push_back('{' + json_members(member, network.peers.at(members.size())) + '}');
  }
  const actors::Health& health = network.health;
  exchange.send_json(fmt::format(
      R"({{"asked": "{}", "replicas": {}, "ranges": {}, "under_replicated": {}, "unavailable": {}, "peers": [{}]}})",
      actors::hex(network.asked), network.roster.replicas, health.ranges, health.under_replicated,
      health.unavailable, fmt::join(members, ",\n ")));
}

void metrics(Exchange& exchange) {
  const NetworkStatus network = exchange.shared.client.status();
  const std::vector<actors::Member>& members = network.roster.members;
  const auto place = static_cast<std::size_t>(
      std::ranges::find(members, network.asked, &actors::Member::id) - members.begin());
  const PeerStatus own =
      place < members.size() ? network.peers.at(place).value_or(PeerStatus()) : PeerStatus();
  std::string text;
  const auto describe = [&text](std::string_view name, std::string_view help) {
    text += fmt::format("# HELP pando_{0} {1}\n# TYPE pando_{0} {2}\n", name, help,
                        name.ends_with("_total") ? "counter" : "gauge");
  };
  const auto add = [&](std::string_view name, std::string_view help, std::uint64_t value) {
    describe(name, help);
    text += fmt::format("pando_{} {}\n", name, value);
  };
  add("peers", "Members of the network.", members.size());
  add("peers_reachable", "Members that answer this peer.",
      std::ranges::count_if(network.peers, [](const auto& peer) { return peer.has_value(); }));
  add("ranges", "Ranges of keys on the ring.", network.health.ranges);
  add("ranges_under_replicated", "Ranges that lack a copy.", network.health.under_replicated);
  add("ranges_unavailable", "Ranges without a majority of their holders.",
      network.health.unavailable);
  add("documents", "Documents that this peer holds.", own.documents);
  add("storage_bytes", "What its blocks and names take.", own.bytes);
  add("quota_bytes", "The most that they may take; 0 for no limit.", own.quota.value_or(0));
  add("queries_running", "Queries that it coordinates.", own.queries);
  add("stages_running", "Stages of queries that it runs.", own.stages);
  add("repair_bytes_total", "What it has copied from other holders.", own.repair.bytes);
  add("http_streams", "Answers that it is streaming over HTTP.", exchange.shared.streams);
  describe("http_responses_total", "Responses, by the class of their status.");
  for (std::size_t digit = 2; digit < exchange.shared.responses.size(); ++digit) {
    text += fmt::format("pando_http_responses_total{{class=\"{}xx\"}} {}\n", digit,
                        exchange.shared.responses.at(digit).load());
  }
  exchange.response.status = 200;
  exchange.response.set_content(text, "text/plain; version=0.0.4");
}

void send_asset(const Exchange& exchange, std::string_view name) {
  const auto asset = std::ranges::find(assets(), name, &Asset::name);
  if (asset == assets().end()) {
    throw Refusal(404, "the console has no such file");
  }
  httplib::Response& response = exchange.response;
  response.status = 200;
  response.headers.erase("Content-Security-Policy");
  response.set_header("Content-Security-Policy",
                      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors "
                      "'none'; object-src 'none'");
  response.set_content(asset->bytes.data(), asset->bytes.size(),
                       name.ends_with(".html")  ? "text/html; charset=utf-8"
                       : name.ends_with(".css") ? "text/css; charset=utf-8"
                       : name.ends_with(".js")  ? "text/javascript; charset=utf-8"
                       : name.ends_with(".svg") ? "image/svg+xml"
                                                : "application/json");
}

constexpr Route routes[] = {
    {"GET", "/health", Access::anyone, health},
    {"GET", "/peers", Access::reader, peers},
    {"GET", "/metrics", Access::reader, metrics},
    {"GET", "/openapi.json", Access::anyone, [](Exchange& it) { send_asset(it, "openapi.json"); }},
    {"GET", "/", Access::anyone, [](Exchange& it) { send_asset(it, "index.html"); }},
    {"GET", "/console/*", Access::anyone, [](Exchange& it) { send_asset(it, it.name); }},
};

}  // namespace

std::span<const Route> status_routes() {
  return routes;
}

}  // namespace pando::runtime::http
