#pragma once

#include <functional>
#include <memory>

namespace pando::actors {

/// Lets threads that block run one at a time and in a fixed order, so that a simulation repeats
/// exactly. The thread that made it gives the turns, and runs only between them.
class Turns {
public:
  Turns();
  ~Turns();

  /// The body of a new thread, which does `work` in its turns. Call it in a turn, or between them.
  std::function<void()> enlist(std::function<void()> work);
  /// Gives a turn to each thread that can go on, and says whether there was one.
  bool give();

  /// Whether this thread takes turns. If so, it must wait only in `wait_until`.
  static bool are_taken() { return own_ != nullptr; }
  /// Ends this thread's turn. `ready` is called between turns.
  static void wait_until(std::function<bool()> ready);

private:
  struct Taker;
  struct State;

  static inline thread_local Taker* own_ = nullptr;

  std::unique_ptr<State> state_;
};

}  // namespace pando::actors
