#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "actors/messaging/call.hpp"
#include "actors/messaging/failure.hpp"
#include "actors/messaging/task.hpp"

/// The one channel for bulk data: a stage's batches, a query's result, blocks. The receiver grants
/// credit by asking, and the sender sends nothing unasked, so a slow receiver slows its sender.
namespace pando::actors {

/// The bytes that one Pull asks for, and how many Pulls a receiver may have unanswered.
inline constexpr std::size_t pull_credit = std::size_t{512} << 10;
inline constexpr std::size_t pull_window = 2;

struct Frame {
  enum class Kind : std::uint8_t {
    data,
    part,      // the start of a long frame, whose rest follows
    boundary,  // the end of one document's data
    note,      // a line for the user's standard error
    summary,   // the sender's Statistics
  };

  Kind kind = Kind::data;
  std::string bytes;
};

struct Pull {
  std::uint64_t credit = pull_credit;
};

struct Delivery {
  std::vector<Frame> frames;
  bool last = false;
  /// Why the stream ends after these frames, if it ends early.
  std::optional<Failure> failure;
};

struct Close {};

/// The sending end of one stream. It ends with the stream, or when its receiver is gone.
using outlet_actor = caf::typed_actor<
    // Returns the next frames once there are any. Only the last of them may overdraw the credit.
    call<Delivery(Pull)>,
    // Stops the sender early.
    call<Done(Close)>>;

/// The reply to a request whose answer is a stream.
struct Outlet {
  ActorRef actor;
};

}  // namespace pando::actors
