#include "actors/node.hpp"

#include <array>
#include <thread>

#include <fcntl.h>
#include <unistd.h>

#include "actors/client.hpp"
#include "actors/messaging/caller.hpp"
#include "actors/overlay/membership.hpp"
#include "actors/protocol.hpp"
#include "actors/resources.hpp"
#include "actors/spawn.hpp"
#include "actors/transport.hpp"
#include "index/store/file.hpp"

namespace pando::actors {
namespace {

constexpr unsigned actor_threads = 4;
constexpr const char* lock_file = "/peer.lock";

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

[[noreturn]] void raise_taken(const std::string& folder) {
  throw store::StoreFailure(fmt::format("another peer is running in {}", folder));
}

/// The other peer may be in this process, which would lose its locks if it opened the store again.
const std::string& untaken(const std::string& folder) {
  if (const store::File lock(folder + lock_file, O_RDWR);
      lock && !lock.lock(store::File::Lock::exclusive_if_free)) {
    raise_taken(folder);
  }
  return folder;
}

}  // namespace

bool is_peer_folder(const std::string& folder) {
  return access((folder + lock_file).c_str(), F_OK) == 0;
}

struct Node::State {
  explicit State(NodeOptions given)
      : options(std::move(given)),
        store(untaken(options.folder), store::Store::Mode::create),
        lock(options.folder + lock_file, O_RDWR | O_CREAT),
        resources(store),
        transport(actor_threads, options.credentials, options.system) {
    if (!lock || !lock.lock(store::File::Lock::exclusive_if_free)) {
      raise_taken(options.folder);
    }
    store.shrink(UINT64_MAX);
    if (options.quota) {
      store.set_quota(*options.quota);
    }
    resources.on_left = options.on_left;
    resources.experience.weights = options.weights;
    options.peer.schedules_calls = true;
    for (const std::string& prefix : options.allowed_calls) {
      resources.gateway.allow(prefix);
    }
    const auto present = std::make_shared<Done>();
    presence = present;
    peer =
        spawn_peer(transport.system(), resources, transport.dialer(), {pass(), nullptr, present});
  }

  ~State() {
    resources.stop();
    if (client_actor) {
      transport.dismiss(client_actor);
    }
    transport.dismiss(peer);
    // Its actors use the store, and a host's system does not wait for them.
    while (options.system != nullptr && !presence.expired()) {
      std::this_thread::sleep_for(1ms);
    }
  }

  Pass pass() const { return options.credentials ? options.credentials->pass : Pass(); }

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
  std::weak_ptr<void> presence;
  ActorRef client_actor;
  std::unique_ptr<Client> client;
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
  state_->client_actor = spawn_client(state_->transport.system(), {state_->pass()});
  state_->client = std::make_unique<Client>(
      std::vector{listening}, state_->client_actor,
      [peer = state_->peer](Self&, const Address&) { return ready(peer); });
  return listening;
}

Client& Node::client() {
  return *state_->client;
}

void Node::drain(std::chrono::milliseconds patience, std::function<void()> poll) {
  Caller(Inbox(state_->peer), std::move(poll)).wait([patience](Self& self) {
    return self.ask<operator_actor>(self.handle(), Drain{patience}, while_alive);
  });
}

}  // namespace pando::actors
