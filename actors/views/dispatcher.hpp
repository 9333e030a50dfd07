#pragma once

#include "actors/resources.hpp"
#include "actors/views/directory.hpp"
#include "index/views/filling.hpp"

namespace pando::actors {

/// Pushes the tuples of new versions to the keepers of their views. No put waits for it. What it
/// has no room for, it drops, and tells the keeper that there are gaps.
class Dispatcher {
public:
  static constexpr std::size_t most_waiting = 65536;
  /// What waits for one keeper or is on its way there, and for all.
  static constexpr std::size_t outbox_bytes = std::size_t{16} << 20;
  static constexpr std::size_t most_bytes = std::size_t{64} << 20;

  Dispatcher(Self& self, Links& links, Membership& membership, Directory& directory,
             Resources& resources)
      : self_(self),
        links_(links),
        membership_(membership),
        directory_(directory),
        resources_(resources) {}

  /// For the peer that has committed some versions: if there are views, it hands each to a holder
  /// of its blocks.
  Task<> publish(std::map<PeerId, Published> by_holder);
  Task<> on(Published request);

private:
  struct Outbox {
    views::Extracts waiting;
    std::size_t bytes = 0;
    bool has_gaps = false;
    bool is_sending = false;
    bool is_failing = false;
  };
  struct Batch;

  Task<> run();
  Task<> dispatch();
  void open_tables(Batch& batch) const;
  void post(const views::View& view, std::vector<views::Extract> extracts);
  void note_gaps(PeerId keeper);
  Task<> send(PeerId keeper);
  Task<> deliver(Member keeper, Outbox& outbox);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Directory& directory_;
  Resources& resources_;
  std::deque<store::Binding> waiting_;
  bool has_dropped_ = false;
  bool is_running_ = false;
  std::map<PeerId, Outbox> outboxes_;
  std::size_t bytes_ = 0;
};

}  // namespace pando::actors
