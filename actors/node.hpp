#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "actors/peer_options.hpp"
#include "actors/security/credentials.hpp"
#include "index/query/cost.hpp"

namespace caf {
class actor_system;
}

namespace pando::actors {

class Client;

struct NodeOptions {
  std::string folder;
  /// With port 0, the port of the last start if that is free, and else any.
  Address listen;
  /// Where others reach it, if not where it listens. Port 0 stands for the one that it listens on.
  std::optional<Address> advertise;
  PeerOptions peer;
  /// The most bytes that it stores.
  std::optional<std::uint64_t> quota;
  std::optional<Credentials> credentials;
  /// Called, on another thread, once it has left its network.
  std::function<void()> on_left = [] {};
  /// The prefixes of the URLs that documents may have it call.
  std::vector<std::string> allowed_calls;
  store::Weights weights;
  /// A prepared actor system to run in, instead of one of its own.
  caf::actor_system* system = nullptr;
};

/// Whether a folder is, or was, that of a peer.
bool is_peer_folder(const std::string& folder);

/// A peer with its folder, its threads and its port. It serves until it is destroyed.
class Node {
public:
  explicit Node(NodeOptions options);
  ~Node();

  /// Returns where it listens, once it has joined and holds what it must. `poll` is called now and
  /// then meanwhile, and throws to give up.
  Address start(std::function<void()> poll);
  /// The network through this peer, with no connection in between, once it has started.
  Client& client();

  /// Refuses new work, and returns once the running work is over, or the time is.
  void drain(std::chrono::milliseconds patience, std::function<void()> poll);

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pando::actors
