#pragma once

#include "actors/overlay/membership.hpp"
#include "actors/views/protocol.hpp"
#include "index/views/lookup.hpp"

namespace pando::actors {

/// The `directory_actor` interface, and the way to the directories of other peers.
class Directory {
public:
  Directory(Self& self, Links& links, Membership& membership, store::Store& store, Workers& disk);
  ~Directory();

  /// Reads its lists from disk.
  Task<> start();
  Task<> on(Announce request);
  Task<> on(Withdraw request);
  Task<FoundViews> on(FindViews request) const;

  /// Asks one holder of each key. It leaves out what is not to be had at once.
  Task<std::vector<views::View>> look_up(views::Keys keys, std::shared_ptr<Traffic> traffic = {},
                                         std::uint64_t most = UINT64_MAX);
  /// Says whether every holder of its keys has it.
  Task<bool> announce(views::View view);
  Task<> withdraw(views::View view);

private:
  struct Lists;

  std::map<PeerId, std::vector<std::string>> holders_of(const views::View& view) const;
  std::map<PeerId, FindViews> questions_for(const views::Keys& keys, std::uint64_t most) const;
  Task<> save(views::ViewId view, std::optional<std::string> record);

  Self& self_;
  Links& links_;
  Membership& membership_;
  store::Store& store_;
  Workers& disk_;
  std::unique_ptr<Lists> lists_;
};

}  // namespace pando::actors
