#include "index/active/gateway.hpp"

#include <algorithm>
#include <future>
#include <thread>

#include <fmt/format.h>
#include <httplib.h>

#include "index/active/failure.hpp"
#include "xquery/model/uri.hpp"
#include "xquery/query.hpp"

namespace pando::active {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr unsigned most_redirects = 5;
constexpr unsigned most_a_second = 50;
constexpr std::chrono::seconds longest_wait_for_turn = 2s;
constexpr std::chrono::seconds connect_timeout = 4s;
/// The caller's deadline ends a read before this does.
constexpr std::chrono::seconds read_timeout = 60s;
constexpr std::chrono::milliseconds poll_period = 20ms;

/// The library's time-outs are for each read, so a server that drips its answer must be cut off.
void await(std::future<bool>& sending, httplib::Client& client, const Settings& bounds) {
  try {
    while (sending.wait_for(poll_period) != std::future_status::ready) {
      check_interrupt(bounds);
    }
  } catch (const Interrupted&) {
    do {
      client.stop();
    } while (sending.wait_for(poll_period) != std::future_status::ready);
    throw;
  }
}

httplib::Response exchange(const HttpRequest& wanted, const Settings& bounds) {
  httplib::Client client(wanted.url.origin());
  client.set_url_encode(false);
  client.set_connection_timeout(connect_timeout);
  client.set_read_timeout(read_timeout);
  httplib::Request request;
  request.method = wanted.body.empty() ? "GET" : "POST";
  request.path = wanted.url.path + wanted.url.query;
  request.body = wanted.body;
  for (const auto& [name, value] : wanted.headers) {
    request.set_header(name, value);
  }
  std::string body;
  request.content_receiver = [&body](const char* bytes, std::size_t size, auto, auto) {
    return body.append(bytes, size).size() <= most_answer_bytes;
  };
  httplib::Response response;
  httplib::Error error{};
  std::future<bool> sending =
      std::async(std::launch::async, [&] { return client.send(request, response, error); });
  await(sending, client, bounds);
  if (body.size() > most_answer_bytes) {
    throw CallFailed(fmt::format("the answer has more than {} MiB", most_answer_bytes >> 20));
  }
  if (!sending.get()) {
    throw CallFailed(error == httplib::Error::SSLServerVerification
                         ? "the server's certificate is not trusted"
                         : fmt::format("there is no answer ({})", httplib::to_string(error)));
  }
  response.body = std::move(body);
  return response;
}

}  // namespace

void Gateway::allow(std::string_view prefix) {
  if (!allowed_.emplace_back(Url::parse(prefix)).query.empty()) {
    throw std::invalid_argument("a prefix of URLs has no query");
  }
}

bool Gateway::allows(const Url& url) const {
  return std::ranges::any_of(allowed_, [&url](const Url& prefix) { return url.is_under(prefix); });
}

void Gateway::wait_for_turn(const Settings& bounds) {
  std::unique_lock lock(mutex_);
  const Clock::time_point turn = std::max(next_turn_, Clock::now());
  if (turn > Clock::now() + longest_wait_for_turn) {
    throw CallFailed(fmt::format("there are more than {} calls a second", most_a_second));
  }
  next_turn_ = turn + Clock::duration(1s) / most_a_second;
  lock.unlock();
  std::this_thread::sleep_until(turn);
  check_interrupt(bounds);
}

HttpResponse Gateway::send(HttpRequest request, const Settings& bounds) {
  for (unsigned redirects = 0; redirects <= most_redirects; ++redirects) {
    if (!allows(request.url)) {
      throw CallFailed(fmt::format("{}{} is under no prefix of --allow-call",
                                   redirects > 0 ? "the redirect to " : "", request.url.label()));
    }
    wait_for_turn(bounds);
    httplib::Response response = exchange(request, bounds);
    if (response.status / 100 != 3 || !response.has_header("Location")) {
      return {response.status, std::move(response.body), response.get_header_value("Content-Type")};
    }
    request.url =
        Url::parse(resolve_uri(response.get_header_value("Location"), request.url.label()));
    if (response.status < 307) {
      request = {request.url};
    }
  }
  throw CallFailed(fmt::format("there are more than {} redirects", most_redirects));
}

}  // namespace pando::active
