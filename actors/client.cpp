#include "actors/client.hpp"

#include "actors/protocol.hpp"
#include "actors/spawn.hpp"
#include "actors/storage/network_checkout.hpp"
#include "actors/storage/upload.hpp"
#include "actors/transport.hpp"

namespace pando::actors {
namespace {

struct Connection {
  ActorRef peer;
  Address address;
};

Task<Connection> connect(Self& self, Dialer dialer, std::vector<Address> addresses) {
  const Hello hello;
  std::string reasons;
  for (const Address& address : addresses) {
    try {
      const ActorRef peer = co_await dialer(self, address);
      co_await self.ask<member_actor>(peer, hello, brief_timeout);
      co_return Connection{peer, address};
    } catch (const Unreachable& failure) {
      reasons += fmt::format("\n  {}: {}", address.text(), failure.what());
    }
  }
  throw Unreachable("no peer answers" + reasons);
}

}  // namespace

struct Client::State {
  ~State() { transport.dismiss(actor); }

  /// The peer bounds its own waits, so this lasts as long as the peer lives.
  template <class Request>
  auto ask(const Request& request) const {
    return naming_the_peer([&] {
      return caller.wait([peer = connection.peer, request](Self& self) {
        return self.ask<peer_actor>(peer, request, while_alive);
      });
    });
  }

  template <class Call>
  auto naming_the_peer(Call call) const {
    try {
      return call();
    } catch (const Unreachable& failure) {
      throw Unreachable(fmt::format("at {}: {}", connection.address.text(), failure.what()));
    }
  }

  FrameReader read(const Outlet& outlet) const {
    const Inlet::Origin origin{"the peer at " + connection.address.text()};
    return {caller, std::make_shared<Inlet>(caller.inbox(), outlet, origin)};
  }

  Transport transport{1};
  ActorRef actor = spawn_client(transport.system());
  Caller caller{Inbox(actor)};
  Connection connection;
  std::atomic<std::uint64_t> tickets = 0;
};

class Client::ClientCheckout final : public NetworkCheckout {
public:
  explicit ClientCheckout(Client& client)
      : client_(client), state_(*client.state_), ticket_{state_.actor, ++state_.tickets} {}

  ~ClientCheckout() override {
    try {
      state_.ask(Release{ticket_});
    } catch (const std::exception&) {
      // A peer that has lost its client holds nothing for it.
    }
  }

  std::vector<store::WriteResult> commit(std::vector<store::Write> writes) override {
    return client_.write(std::move(writes), committed_);
  }

  void count(store::Statistics& statistics) const override {
    NetworkCheckout::count(statistics);
    statistics += committed_;
  }

private:
  Lineage ask(Lookup request) override {
    request.ticket = ticket_;
    return state_.ask(request);
  }
  Page ask(List request) override {
    request.ticket = ticket_;
    return state_.ask(request);
  }
  Blocks ask(Gather request) override { return state_.ask(request); }

  Client& client_;
  State& state_;
  Ticket ticket_;
  store::Statistics committed_;
};

Client::Client(const std::vector<Address>& peers) : state_(std::make_unique<State>()) {
  state_->connection =
      state_->caller.wait([dialer = state_->transport.dialer(), peers](Self& self) {
        return connect(self, dialer, peers);
      });
}

Client::~Client() = default;

std::shared_ptr<store::Checkout> Client::checkout() {
  return std::make_shared<ClientCheckout>(*this);
}

std::vector<store::WriteResult> Client::write(std::vector<store::Write> writes,
                                              store::Statistics& cost) {
  return state_->naming_the_peer(
      [&] { return upload(state_->caller, state_->connection.peer, std::move(writes), cost); });
}

store::Statistics Client::query(const store::QueryRequest& request, const ModuleLoader& modules,
                                const store::QueryOutput& output,
                                std::shared_ptr<const store::Cipher> key) {
  if (key) {
    return query_here(request, modules, output, key, nullptr);
  }
  // A peer reads no file, so the modules are found here and sent along.
  RunQuery complete{request};
  complete.request.text = Query::compile(request.text, modules).text();
  store::Statistics statistics;
  FrameReader reader = state_->read(state_->ask(complete));
  while (const std::optional<Frame> frame = reader.next()) {
    if (frame->kind == Frame::Kind::summary) {
      statistics = wire::decode<store::Statistics>(frame->bytes);
    } else if (frame->kind == Frame::Kind::note) {
      output.notify(frame->bytes);
    } else {
      output.write(frame->bytes);
    }
  }
  return statistics;
}

store::Freed Client::free_garbage(std::optional<std::uint64_t> keep) {
  return state_->ask(Collect{keep}).freed;
}

store::Audit Client::verify() {
  return state_->ask(Verify{}).audit;
}

NetworkStatus Client::status() {
  return state_->ask(Survey{});
}

}  // namespace pando::actors
