#pragma once

#include <atomic>
#include <optional>
#include <string>

#include <httplib.h>

#include "actors/client.hpp"

/// The node's HTTP interface. docs/http.md tells the whole, and openapi.json is its description.
namespace pando::runtime::http {

/// Ends a request with a status.
struct Refusal : std::runtime_error {
  Refusal(int code, const std::string& cause) : std::runtime_error(cause), status(code) {}

  int status;
};

/// What all requests of one server share.
class Shared {
public:
  /// The others of its threads stay free for requests that are soon over.
  static constexpr unsigned most_streams = 48;

  explicit Shared(actors::Client& to_peer) : client(to_peer) {}

  /// At most a second old, so that those without a token cannot keep all peers busy.
  actors::Health health();

  actors::Client& client;
  std::atomic<bool> is_stopping = false;
  std::atomic<unsigned> streams = 0;
  /// By the first digit of the status.
  std::array<std::atomic<std::uint64_t>, 6> responses{};

private:
  std::mutex mutex_;
  actors::Health health_;
  std::chrono::steady_clock::time_point health_expiry_;
};

/// One request that has been let in, with its response.
struct Exchange {
  std::optional<std::string> parameter(const std::string& name) const;
  /// Whether it is there, and neither `false` nor `0`.
  bool flag(const std::string& name) const;
  std::optional<std::uint64_t> number(const std::string& name) const;
  void send_json(const std::string& json, int status = 200) const;
  void send_list(const std::vector<std::string>& objects) const;

  Shared& shared;
  const httplib::Request& request;
  httplib::Response& response;
  httplib::Params parameters;
  std::string body;
  /// What follows the route's prefix in the path.
  std::string name;
  bool may_write = false;
};

/// Adds those of a URL's query, or of a form.
void parse_parameters(std::string_view text, httplib::Params& parameters);

/// The exception that is being handled, as a status and as `{"error": {...}}`.
std::pair<int, std::string> current_failure();

}  // namespace pando::runtime::http
