#pragma once

#include <memory>

#include "actors/messaging/address.hpp"
#include "runtime/command.hpp"

namespace pando::actors {
class Client;
}

namespace pando::runtime::http {

struct ServerOptions {
  /// Nothing without `--http`. Throws UsageError.
  static std::optional<ServerOptions> of(const Arguments& arguments);

  actors::Address listen;
  /// Where the tokens lie.
  std::string folder;
  /// Files in PEM form; empty for plain HTTP.
  std::string certificate;
  std::string key;
  /// The names by which it may be asked, besides addresses.
  std::vector<std::string> hosts;
  std::uint64_t most_body_bytes = std::uint64_t{64} << 20;
};

std::vector<Option> server_options();

/// It takes its port at once, serves from `start`, and ends its requests when it is destroyed.
class Server {
public:
  explicit Server(ServerOptions options);
  ~Server();

  void start(actors::Client& client);
  /// With no slash at its end.
  std::string url() const;

private:
  class State;

  std::unique_ptr<State> state_;
};

}  // namespace pando::runtime::http
