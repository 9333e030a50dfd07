#pragma once

#include <atomic>
#include <deque>
#include <memory>

#include "actors/channel/feed.hpp"
#include "actors/messaging/caller.hpp"
#include "actors/messaging/traffic.hpp"

namespace pando::actors {

/// The receiving end of a stream; dropping it stops the sender. As a feed, it passes the stream on.
class Inlet final : public Feed {
public:
  /// Who sends, for messages; and where to count what comes, if it comes from another peer.
  struct Origin {
    std::string name;
    Address address;
    std::shared_ptr<Traffic> traffic;
  };

  Inlet(Inbox receiver, Outlet outlet, Origin origin)
      : receiver_(std::move(receiver)), outlet_(std::move(outlet)), origin_(std::move(origin)) {}
  ~Inlet() override { close(); }

  /// Fills the window of pulls. A receiver that may be slow to call `next` calls this at once.
  void grant(Self& self, std::size_t credit = pull_credit);
  /// A lost sender is a last delivery with its failure.
  Task<Delivery> next(Self& self, std::size_t credit = pull_credit) override;
  /// Any thread may call it.
  void close() override;

private:
  Inbox receiver_;
  Outlet outlet_;
  Origin origin_;
  std::deque<Task<Delivery>> pulls_;
  std::atomic<bool> ended_ = false;
};

/// An inlet for a thread that may block.
class FrameReader {
public:
  FrameReader(Caller caller, std::shared_ptr<Inlet> inlet)
      : caller_(std::move(caller)), inlet_(std::move(inlet)) {}
  FrameReader(const FrameReader&) = delete;
  FrameReader& operator=(const FrameReader&) = delete;
  ~FrameReader() { inlet_->close(); }

  /// The next whole frame, or nothing at the end. Throws the sender's failure in its turn.
  std::optional<Frame> next();

private:
  Frame* next_part();

  Caller caller_;
  std::shared_ptr<Inlet> inlet_;
  Delivery delivery_;
  std::size_t position_ = 0;
};

}  // namespace pando::actors
