#include "actors/client.hpp"

#include "actors/protocol.hpp"
#include "actors/spawn.hpp"
#include "actors/storage/block_stream.hpp"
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
};

Client::Client(const std::vector<Address>& peers) : state_(std::make_unique<State>()) {
  state_->connection =
      state_->caller.wait([dialer = state_->transport.dialer(), peers](Self& self) {
        return connect(self, dialer, peers);
      });
}

Client::~Client() = default;

std::vector<store::WriteResult> Client::write(std::vector<store::Write> writes,
                                              store::Statistics& statistics) {
  return state_->naming_the_peer([&] {
    return upload(state_->caller, state_->connection.peer, std::move(writes), statistics);
  });
}

Client::Current Client::get(const std::string& name, const std::optional<store::Hash>& root,
                            store::Statistics& statistics) {
  const Document document = state_->ask(Download{name, root});
  if (!document.blocks || !document.version.root) {
    return {document.version};
  }
  FrameReader reader = state_->read(*document.blocks);
  LooseBlocks blocks;
  blocks.read_all(reader);
  ++statistics.documents_read;
  statistics.blocks_read += blocks.bytes.size();
  return {document.version, blocks.decode(*document.version.root, name)};
}

std::vector<store::Binding> Client::list(const std::string& prefix) {
  std::vector<store::Binding> bindings;
  for (std::optional<std::string> after = ""; after;) {
    Page page = state_->ask(List{prefix, *after});
    for (Located& document : page.documents) {
      bindings.push_back({std::move(document.name), std::move(document.version)});
    }
    after = page.after;
  }
  return bindings;
}

store::Statistics Client::query(const store::QueryRequest& request,
                                const store::QueryOutput& output) {
  store::Statistics statistics;
  FrameReader reader = state_->read(state_->ask(RunQuery{request}));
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

NetworkStatus Client::status() {
  return state_->ask(Survey{});
}

}  // namespace pando::actors
