#include "actors/client.hpp"

#include <algorithm>

#include "actors/protocol.hpp"
#include "actors/spawn.hpp"
#include "actors/storage/network_checkout.hpp"
#include "actors/storage/upload.hpp"
#include "actors/transport.hpp"

namespace pando::actors {
namespace {

struct Contacted {
  ActorRef peer;
  Address address;
};

Task<Contacted> knock_at_each(Self& self, Dialer dialer, std::vector<Address> addresses) {
  const Knock knock;
  std::string reasons;
  for (const Address& address : addresses) {
    try {
      const ActorRef peer = co_await dialer(self, address);
      co_await self.ask<operator_actor>(peer, knock, brief_timeout);
      co_return Contacted{peer, address};
    } catch (const Unreachable& failure) {
      reasons += fmt::format("\n  {}: {}", address.text(), failure.what());
    }
  }
  throw Unreachable("no peer answers" + reasons);
}

/// A peer that was slow to answer may only have met a burst of clients, so it has a second chance.
Task<Contacted> first_to_answer(Self& self, Dialer dialer, std::vector<Address> addresses) {
  const Instant start = self.now();
  try {
    co_return co_await knock_at_each(self, dialer, addresses);
  } catch (const Unreachable&) {
    if (self.now() - start < Transport::connect_timeout) {
      throw;
    }
  }
  co_return co_await knock_at_each(self, dialer, addresses);
}

}  // namespace

class Client::Connection {
public:
  Connection(std::vector<Address> peers, std::unique_ptr<Transport> transport, ActorRef actor,
             Dialer dialer)
      : transport_(std::move(transport)),
        actor_(std::move(actor)),
        dialer_(std::move(dialer)),
        addresses_(std::move(peers)) {}
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() {
    if (transport_) {
      transport_->dismiss(actor_);
    }
  }

  Caller caller() const { return Caller(Inbox(actor_)); }
  Ticket new_ticket() { return {actor_, ++tickets_}; }

  /// Connects, if need be.
  Contacted contacted() {
    const std::lock_guard lock(mutex_);
    if (!contacted_.peer) {
      contacted_ = caller().wait([dialer = dialer_, addresses = addresses_](Self& self) {
        return first_to_answer(self, dialer, addresses);
      });
    }
    return contacted_;
  }

  /// Calls `work` with a peer; and if that is lost while `may_repeat`, with the next.
  template <class Work>
  auto through_a_peer(Work work, const bool& may_repeat = true) {
    for (std::size_t tries = addresses_.size();;) {
      const Contacted used = contacted();
      try {
        return work(used);
      } catch (const Unreachable& failure) {
        const bool is_lost = dynamic_cast<const Disconnected*>(&failure) != nullptr;
        if (is_lost) {
          pass_over(used);
        }
        if (!is_lost || !may_repeat || --tries == 0) {
          throw Unreachable(fmt::format("at {}: {}", used.address.text(), failure.what()));
        }
      }
    }
  }

  /// The peer bounds its own waits, so this lasts as long as the peer lives.
  template <class Request>
  auto ask(const ActorRef& peer, const Request& request) const {
    return caller().wait(
        [peer, request](Self& self) { return self.ask<peer_actor>(peer, request, while_alive); });
  }

  template <class Request>
  auto ask(const Request& request) {
    return through_a_peer([&](const Contacted& used) { return ask(used.peer, request); });
  }

  /// Passes on what a coordinator streams. Once there has been output, it is not asked again.
  template <class Request>
  store::Statistics stream(const Request& request, const store::QueryOutput& output,
                           bool may_repeat) {
    const auto run = [&](const Contacted& used) {
      const Settings bounds{.cancelled = output.cancelled};
      Answer answer(Inbox(actor_), ask(used.peer, request), [&bounds] { check_interrupt(bounds); });
      while (const std::optional<Answer::Piece> piece = answer.next()) {
        check_interrupt(bounds);
        may_repeat = may_repeat && piece->is_note;
        (piece->is_note ? output.notify : output.write)(piece->bytes);
      }
      return answer.statistics();
    };
    return through_a_peer(run, may_repeat);
  }

  /// A peer that has lost its client holds nothing for it.
  void release(const Ticket& ticket) {
    std::unique_lock lock(mutex_);
    const ActorRef peer = contacted_.peer;
    lock.unlock();
    try {
      ask(peer, Release{ticket});
    } catch (const Unreachable&) {
      pass_over({peer});
    }
  }

private:
  void pass_over(const Contacted& lost) {
    const std::lock_guard lock(mutex_);
    if (lost.peer && contacted_.peer == lost.peer) {
      std::rotate(addresses_.begin(), std::ranges::find(addresses_, contacted_.address) + 1,
                  addresses_.end());
      contacted_ = {};
    }
  }

  std::unique_ptr<Transport> transport_;
  ActorRef actor_;
  Dialer dialer_;
  std::atomic<std::uint64_t> tickets_ = 0;
  std::mutex mutex_;
  std::vector<Address> addresses_;
  Contacted contacted_;
};

class Client::ClientCheckout final : public NetworkCheckout {
public:
  explicit ClientCheckout(Client& client)
      : client_(client), connection_(*client.connection_), ticket_(connection_.new_ticket()) {}

  ~ClientCheckout() override {
    try {
      connection_.release(ticket_);
    } catch (const std::exception&) {
      // The ticket ends with the client.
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
    return connection_.ask(request);
  }
  Page ask(List request) override {
    request.ticket = ticket_;
    return connection_.ask(request);
  }
  Blocks ask(Gather request) override { return connection_.ask(request); }

  Client& client_;
  Connection& connection_;
  Ticket ticket_;
  store::Statistics committed_;
};

Client::Client(std::vector<Address> peers, const std::optional<Credentials>& credentials,
               caf::actor_system* system) {
  auto transport = std::make_unique<Transport>(1, credentials, system);
  const ActorRef actor =
      spawn_client(transport->system(), {credentials ? credentials->pass : Pass()});
  Dialer dialer = transport->dialer();
  connection_ = std::make_unique<Connection>(std::move(peers), std::move(transport), actor,
                                             std::move(dialer));
  connection_->contacted();
}

Client::Client(std::vector<Address> peers, ActorRef actor, Dialer dialer)
    : connection_(std::make_unique<Connection>(std::move(peers), nullptr, std::move(actor),
                                               std::move(dialer))) {}

Client::~Client() = default;

std::shared_ptr<store::Checkout> Client::checkout() {
  return std::make_shared<ClientCheckout>(*this);
}

std::vector<store::WriteResult> Client::write(std::vector<store::Write> writes,
                                              store::Statistics& cost) {
  const auto through_a_peer = [this](Callback<void(const ActorRef&)> send) {
    connection_->through_a_peer([send](const Contacted& used) { send(used.peer); });
  };
  return upload(connection_->caller(), through_a_peer, std::move(writes), cost);
}

store::Statistics Client::query(const store::QueryRequest& request, const ModuleLoader& modules,
                                const store::QueryOutput& output,
                                std::shared_ptr<const store::Cipher> key) {
  if (key) {
    return query_here(request, modules, output, key, nullptr);
  }
  // A peer reads no file, so the modules are found here and sent along.
  const Query query = Query::compile(request.text, modules);
  RunQuery complete{request};
  complete.request.text = query.text();

  return connection_->stream(complete, output, !query.updating());
}

store::Statistics Client::paths(const std::string& pattern, const store::QueryOutput& output) {
  return connection_->stream(ListPaths{pattern}, output, true);
}

store::Statistics Client::view(const views::Order& order, const store::QueryOutput& output) {
  // A watcher that began anew would miss what came in between.
  return connection_->stream(RunOrder{order}, output, order.verb < views::Order::Verb::watch);
}

Outlet Client::open(const store::QueryRequest& request, bool read_only) {
  return connection_->ask(RunQuery{request, read_only});
}

Outlet Client::open(const views::Order& order) {
  return connection_->ask(RunOrder{order});
}

Answer Client::read(const Outlet& outlet, std::function<void()> poll) {
  return {connection_->caller().inbox(), outlet, std::move(poll)};
}

store::Freed Client::free_garbage(std::optional<std::uint64_t> keep) {
  return connection_->ask(Collect{keep}).freed;
}

store::Audit Client::verify() {
  return connection_->ask(Verify{}).audit;
}

active::Proposal Client::advise(const active::AdviceOrder& order) {
  active::Proposal proposal;
  const auto take = [&proposal](std::string_view bytes) {
    proposal = store::codec::decode<active::Proposal>(bytes);
  };
  connection_->stream(RunAdvice{order}, {take}, false);
  return proposal;
}

NetworkStatus Client::status() {
  return connection_->ask(Survey{});
}

Route Client::route_to(Key key) {
  return connection_->ask(FindRoute{key});
}

std::optional<std::vector<PeerId>> Client::holders_of(const std::string& pattern) {
  return connection_->ask(FindHolders{pattern}).holders;
}

void Client::leave() {
  connection_->through_a_peer(
      [this](const Contacted& used) { connection_->ask(used.peer, Leave{}); }, false);
}

}  // namespace pando::actors
