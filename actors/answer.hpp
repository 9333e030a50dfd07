#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "index/query/statistics.hpp"

namespace pando::actors {

class FrameReader;
class Inbox;
struct Outlet;

/// What a coordinator streams, for a thread that takes it at its own pace. Dropping it cancels the
/// work.
class Answer {
public:
  struct Piece {
    std::string bytes;
    /// Whether it is a line for the user, and no part of the result.
    bool is_note = false;
  };

  /// `poll` is called now and then during a wait, and throws to give up.
  Answer(const Inbox& receiver, const Outlet& outlet, std::function<void()> poll);
  Answer(Answer&&) noexcept;
  ~Answer();

  /// Nothing at the end. Throws the work's failure in its turn.
  std::optional<Piece> next();
  /// Once it has ended.
  const store::Statistics& statistics() const { return statistics_; }

private:
  std::unique_ptr<FrameReader> reader_;
  store::Statistics statistics_;
};

}  // namespace pando::actors
