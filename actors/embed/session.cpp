#include <caf/actor_system.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/client.hpp"
#include "actors/embed/stream.hpp"
#include "actors/messaging/binding.hpp"
#include "actors/messaging/workers.hpp"
#include "actors/node.hpp"
#include "actors/peer_rules.hpp"
#include "actors/transport.hpp"
#include "index/database/putting.hpp"
#include "index/store/name.hpp"
#include "index/views/cursor_note.hpp"
#include "index/views/order.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::actors {
namespace {

constexpr unsigned requests_at_once = 4;

/// A peer in the host's system, or a connection to one elsewhere.
struct Backend {
  Client& client() const { return node ? node->client() : *connection; }

  std::unique_ptr<Node> node;
  std::unique_ptr<Client> connection;
};

std::optional<store::VersionNumber> version_of(std::optional<std::uint64_t> number) {
  return number ? std::optional(store::VersionNumber{*number}) : std::nullopt;
}

embed::Stored perform(Client& client, const embed::Put& put) {
  const store::WriteResult result =
      put_text(client, {put.name, put.xml, version_of(put.if_version), {}, put.is_active});
  return {count_of(result.version), result.changed};
}

embed::Stored perform(Client& client, const embed::Remove& remove) {
  const std::string name = store::normalize_name(remove.name);
  store::check_name(name);
  store::Statistics cost;
  const store::WriteResult result =
      client.write({{name, std::nullopt, version_of(remove.if_version)}}, cost).front();
  return {count_of(result.version), result.changed};
}

Outlet perform(Client& client, const embed::Query& query) {
  store::QueryRequest request{
      .text = {.main = {query.text}},
      .serialization = {query.serialization.begin(), query.serialization.end()},
      .timeout = query.timeout};
  for (const auto& [name, value] : query.variables) {
    if (find_invalid_utf8(name + value) != std::string::npos || !is_ncname(name)) {
      throw std::invalid_argument("a variable needs an XML name, and a value in UTF-8");
    }
    request.variables.emplace_back(request.text.variables.emplace_back(name), value);
  }
  return client.open(request, false);
}

embed::Done perform(Client& client, const views::Order& order) {
  const auto drop = [](std::string_view) {};
  client.view(order, {drop, drop});
  return {};
}

/// A watcher's first word is its cursor, so from there nothing that is put afterwards is missed.
Outlet perform(Client& client, const embed::Subscribe& subscribe) {
  views::Order order{
      .verb = views::Order::Verb::watch, .name = subscribe.view, .cursor = subscribe.cursor};
  const std::string note = client.read(client.open(order), [] {}).next().value().bytes;
  order.cursor = views::cursor_in(note);
  return client.open(order);
}

/// It has a thread of its own, since stopping a peer blocks.
class SessionActor final : public embed::session_actor::base {
public:
  SessionActor(caf::actor_config& config, std::shared_ptr<Backend> backend)
      : embed::session_actor::base(config), self_(*this), backend_(std::move(backend)) {}

  void on_exit() override {
    workers_.drain();
    self_.stop();
    *backend_ = {};
  }

private:
  behavior_type make_behavior() override {
    using Verb = views::Order::Verb;
    return {
        [this](embed::Put& put) { return answer(std::move(put)); },
        [this](embed::Remove& remove) { return answer(std::move(remove)); },
        [this](embed::Query& query) {
          return respond(this, [&] { return stream(std::move(query)); });
        },
        [this](const embed::CreateView& view) {
          return answer(views::Order{Verb::create, view.name, {view.query}});
        },
        [this](const embed::DropView& view) {
          return answer(views::Order{Verb::drop, view.name});
        },
        [this](embed::Subscribe& it) {
          return respond(this, [&] { return stream(std::move(it)); });
        },
        [this](embed::Stop) { return respond(this, [this] { return stop(); }); },
    };
  }

  template <class Request>
  using Result = decltype(perform(std::declval<Client&>(), std::declval<Request>()));

  template <class Request>
  Task<Result<Request>> offloaded(Request request) {
    if (is_stopping_) {
      throw Stopped();
    }
    co_return co_await self_.offload(workers_,
                                     [&] { return perform(backend_->client(), request); });
  }

  template <class Request>
  caf::typed_response_promise<Result<Request>> answer(Request request) {
    return respond(this, [&] { return offloaded(std::move(request)); });
  }

  template <class Request>
  Task<embed::Stream> stream(Request request) {
    const Outlet outlet = co_await offloaded(std::move(request));
    co_return spawn_stream(self_, outlet, std::is_same_v<Request, embed::Subscribe>);
  }

  Task<embed::Done> stop() {
    is_stopping_ = true;
    workers_.drain();
    co_await self_.sleep({});  // after the replies of those
    *backend_ = {};
    quit();
    co_return embed::Done{};
  }

  Self self_;
  std::shared_ptr<Backend> backend_;
  Workers workers_{requests_at_once};
  bool is_stopping_ = false;
};

std::optional<Credentials> credentials_in(const std::string& folder) {
  return folder.empty() ? std::nullopt : std::optional(Credentials::load(folder, Role::peer));
}

embed::session_actor spawn_session(caf::actor_system& system, Backend backend) {
  return system.spawn<SessionActor, caf::detached>(std::make_shared<Backend>(std::move(backend)));
}

}  // namespace
}  // namespace pando::actors

namespace pando::embed {
namespace {

void check(const actors::NodeOptions& node) {
  if (node.folder.empty() || (!node.listen.loopback() && !node.credentials)) {
    throw std::invalid_argument("a peer needs a folder, and credentials to listen beyond loopback");
  }
  if (node.credentials && !node.credentials->can_serve) {
    throw std::invalid_argument("a peer needs a peer's credentials, and these are a client's");
  }
  if (const std::uint32_t replicas = node.peer.replicas.value_or(1);
      replicas == 0 || replicas > actors::most_replicas) {
    throw std::invalid_argument(fmt::format("a network has from 1 to {} replicas, not {}",
                                            actors::most_replicas, replicas));
  }
  if (node.peer.name && !actors::is_peer_name(*node.peer.name)) {
    throw std::invalid_argument(fmt::format(
        "a peer's name has up to {} letters, digits, '-', '_' and '.'", actors::longest_peer_name));
  }
}

}  // namespace

void prepare(caf::actor_system_config& config, const std::string& credentials) {
  actors::prepare_transport(config, actors::credentials_in(credentials));
}

Session spawn_peer(caf::actor_system& system, const PeerOptions& options) {
  actors::NodeOptions node{.folder = options.folder,
                           .listen = actors::Address::parse(options.listen),
                           .peer = {.replicas = options.replicas},
                           .credentials = actors::credentials_in(options.credentials),
                           .system = &system};
  if (!options.join.empty()) {
    node.peer.seeds = actors::Address::parse_list(options.join);
  }
  if (!options.name.empty()) {
    node.peer.name = options.name;
  }
  check(node);
  auto peer = std::make_unique<actors::Node>(std::move(node));
  std::string address = peer->start([] {}).text();
  return {actors::spawn_session(system, {std::move(peer)}), std::move(address)};
}

Session connect(caf::actor_system& system, const std::string& peers,
                const std::string& credentials) {
  return {actors::spawn_session(
      system,
      {nullptr, std::make_unique<actors::Client>(actors::Address::parse_list(peers),
                                                 actors::credentials_in(credentials), &system)})};
}

Failure failure_of(const caf::error& error) {
  try {
    std::rethrow_exception(actors::to_exception(error));
  } catch (const Error& in_query) {
    return {Failure::Kind::query, std::string(in_query.code().local()), in_query.report()};
  } catch (const store::Conflict& conflict) {
    return {Failure::Kind::conflict, "", conflict.what()};
  } catch (const store::Unreachable& failure) {
    return {Failure::Kind::unreachable, "", failure.what()};
  } catch (const std::exception& failure) {
    return {Failure::Kind::other, "", failure.what()};
  }
}

}  // namespace pando::embed
