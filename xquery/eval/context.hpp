#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <vector>

#include "xquery/eval/run.hpp"
#include "xquery/eval/tag_filter.hpp"
#include "xquery/model/error.hpp"

namespace pando {

class UpdateList;
namespace ast {
struct Expr;
}

namespace eval {

class JoinIndex;
class TreeWriter;
struct Procedure;

/// A local variable's place in its frame.
enum class Slot : std::uint32_t {};
enum class StepId : std::uint32_t {};
enum class MemoId : std::uint32_t {};

/// A step's node test, resolved for the table that it last ran on.
struct ResolvedTest {
  std::uint64_t table = 0;
  TagFilter filter;
};

/// The last value of an invariant expression or of a join's input, with the values of the variables
/// that it was computed from.
struct Memo {
  bool filled = false;
  std::vector<Sequence> key;
  Sequence value;
  /// How often a join has probed this value, and its index once that is often enough.
  unsigned uses = 0;
  std::shared_ptr<JoinIndex> index;
};

/// A call that its caller's frame has made room for.
struct TailCall {
  const Procedure* procedure = nullptr;
  std::vector<Sequence> slots;
};

}  // namespace eval

/// One thread's share of an evaluation: its stack of variables and its caches. Operators are
/// immutable; all that changes while they run is here or on the machine stack.
class Context {
public:
  explicit Context(eval::Run& run);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  eval::Run& run() const { return run_; }
  DynamicContext& dynamic() const { return run_.dynamic(); }
  std::chrono::minutes timezone() const { return timezone_; }

  /// Called once a round in every loop, so that the query can be interrupted.
  void poll() {
    if (--rounds_to_poll_ == 0) [[unlikely]] {
      check_interrupt();
    }
  }

  /// Names the expression that an error from here on would belong to. That is one store, where a
  /// `try` around each operator would rethrow at every level.
  void blame(const ast::Expr& expr) { blamed_ = &expr; }
  /// Gives an error the position of the blamed expression, unless it has one.
  void locate(Error& error) const;
  /// Runs `work`, and locates the errors that leave it.
  void locating_errors(Callback<void()> work) const;

  eval::ResolvedTest& resolved(eval::StepId id) { return tests_[static_cast<std::size_t>(id)]; }
  eval::Memo& memo(eval::MemoId id) { return memos_[static_cast<std::size_t>(id)]; }
  std::span<eval::Memo> memos() { return memos_; }

  /// Where updates go; an error where nothing may update.
  UpdateList& pending_updates() const;

  /// Null where nothing may update.
  UpdateList* updates = nullptr;
  eval::TailCall tail_call;
  /// How many calls in progress stream their results; see Procedure::push.
  unsigned streaming_calls = 0;
  /// Writers that no constructor is using, with their buffers.
  std::vector<std::unique_ptr<eval::TreeWriter>> idle_writers;
  /// Set on a thread that runs one part of a stage, which starts no more threads.
  bool in_stage = false;

private:
  friend class Frame;

  static constexpr unsigned poll_interval = 1024;

  /// A piece of the stack, with the free part of the piece below it.
  struct Chunk {
    std::vector<Sequence> slots;
    Sequence* next_below = nullptr;
    Sequence* end_below = nullptr;
  };

  void check_interrupt();
  void open_chunk(std::size_t slots);
  void close_chunk();

  eval::Run& run_;
  std::chrono::minutes timezone_;
  const ast::Expr* blamed_ = nullptr;
  unsigned rounds_to_poll_ = poll_interval;
  /// The free part of the current chunk. Slots there are empty.
  Sequence* next_slot_ = nullptr;
  Sequence* end_slot_ = nullptr;
  std::size_t chunks_used_ = 0;
  std::vector<Chunk> chunks_;
  std::vector<eval::ResolvedTest> tests_;
  std::vector<eval::Memo> memos_;
};

/// The variables of one call, on the context's stack.
class Frame {
public:
  Frame(Context& of_context, std::size_t slot_count)
      : context(of_context),
        opens_chunk_(static_cast<std::size_t>(context.end_slot_ - context.next_slot_) <
                     slot_count) {
    if (opens_chunk_) [[unlikely]] {
      context.open_chunk(slot_count);
    }
    slots_ = {context.next_slot_, slot_count};
    context.next_slot_ += slot_count;
  }
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  ~Frame() {
    clear();
    context.next_slot_ = slots_.data();
    if (opens_chunk_) [[unlikely]] {
      context.close_chunk();
    }
  }

  Sequence& operator[](eval::Slot slot) const { return slots_[static_cast<std::size_t>(slot)]; }
  std::span<Sequence> slots() const { return slots_; }
  void clear() {
    for (Sequence& slot : slots_) {
      slot = {};
    }
  }

  Context& context;

private:
  bool opens_chunk_;
  std::span<Sequence> slots_;
};

}  // namespace pando
