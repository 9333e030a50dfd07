#include "actors/node.hpp"

#include <array>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "actors/messaging/caller.hpp"
#include "actors/overlay/membership.hpp"
#include "actors/protocol.hpp"
#include "actors/resources.hpp"
#include "actors/spawn.hpp"
#include "actors/transport.hpp"
#include "index/store/file.hpp"

namespace pando::actors {
namespace {

/// Actors only pass messages on, and the disk is shared, so a few threads for each are enough.
constexpr unsigned actor_threads = 4;
constexpr unsigned block_threads = 4;

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

}  // namespace

struct Node::State {
  explicit State(NodeOptions given)
      : options(std::move(given)),
        store(options.folder, store::Store::Mode::create),
        lock(options.folder + "/peer.lock", O_RDWR | O_CREAT),
        resources(store, block_threads),
        transport(actor_threads) {
    if (!lock || flock(lock.descriptor(), LOCK_EX | LOCK_NB) != 0) {
      throw store::StoreFailure(fmt::format("another peer is running in {}", options.folder));
    }
    peer = spawn_peer(transport.system(), resources, transport.dialer());
  }

  ~State() {
    resources.stop();
    transport.dismiss(peer);
  }

  std::uint16_t listen() {
    // Peers that are all restarted without a port or a seed can find each other only where they
    // were.
    const std::optional<Standing> last = Standing::load(store);
    std::optional<std::uint16_t> port;
    if (options.listen.port == 0 && last) {
      port = transport.publish(peer, {options.listen.host, last->me.address.port});
    }
    if (!port) {
      port = transport.publish(peer, options.listen);
    }
    if (!port) {
      throw std::runtime_error(
          fmt::format("cannot listen on {}: the port is in use, or the host is not this machine",
                      options.listen.text()));
    }
    return *port;
  }

  NodeOptions options;
  store::Store store;
  store::File lock;
  Resources resources;
  Transport transport;
  ActorRef peer;
};

Node::Node(NodeOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Node::~Node() = default;

Address Node::start(std::function<void()> poll) {
  const NodeOptions& options = state_->options;
  const Address listening{options.listen.host, state_->listen()};

  Start request{options.peer, options.advertise.value_or(listening)};
  if (request.address.port == 0) {
    request.address.port = listening.port;
  }
  if (request.address.wildcard()) {
    request.address.host = host_name();
  }
  Caller(Inbox(state_->peer), std::move(poll)).wait([request](Self& self) {
    return self.ask<operator_actor>(self.handle(), request, while_alive);
  });
  return listening;
}

}  // namespace pando::actors
