#pragma once

#include <memory>
#include <vector>

#include "actors/answer.hpp"
#include "actors/channel/protocol.hpp"
#include "actors/overlay/links.hpp"
#include "actors/security/credentials.hpp"
#include "actors/status.hpp"
#include "index/active/advice/proposal.hpp"
#include "index/database/database.hpp"

namespace pando::actors {

/// A network, through the first of some peers that answers. If that one is lost or stopping, the
/// next takes its place, unless a query has given output or may have made an update. Calls block,
/// and throw what the peer threw, or Unreachable.
class Client final : public store::Database {
public:
  /// With an actor system of its own, unless it is given one: see Transport.
  explicit Client(std::vector<Address> peers, const std::optional<Credentials>& credentials = {},
                  caf::actor_system* system = nullptr);
  /// In a `client_actor` of another's.
  Client(std::vector<Address> peers, ActorRef actor, Dialer dialer);
  ~Client() override;

  std::shared_ptr<store::Checkout> checkout() override;
  /// Returns once each write is on disk at a majority of its holders.
  std::vector<store::WriteResult> write(std::vector<store::Write> writes,
                                        store::Statistics& cost) override;
  store::Statistics query(const store::QueryRequest& request, const ModuleLoader& modules,
                          const store::QueryOutput& output,
                          std::shared_ptr<const store::Cipher> key) override;
  store::Statistics paths(const std::string& pattern, const store::QueryOutput& output) override;
  store::Statistics view(const views::Order& order, const store::QueryOutput& output) override;
  store::Audit verify() override;

  /// These start work whose answer is taken a piece at a time. The query must bring its modules.
  Outlet open(const store::QueryRequest& request, bool read_only);
  Outlet open(const views::Order& order);
  Answer read(const Outlet& outlet, std::function<void()> poll);

  active::Proposal advise(const active::AdviceOrder& order);
  NetworkStatus status();
  /// The way through the overlay from the peer to the one whose id follows a key.
  Route route_to(Key key);
  /// The members that the path index names for a pattern; nothing if it cannot tell now.
  std::optional<std::vector<PeerId>> holders_of(const std::string& pattern);
  /// Has the peer leave the network.
  void leave();

private:
  class Connection;
  class ClientCheckout;

  store::Freed free_garbage(std::optional<std::uint64_t> keep) override;

  std::unique_ptr<Connection> connection_;
};

}  // namespace pando::actors
