#include "xquery/eval/context.hpp"

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/eval/tree_writer.hpp"

namespace pando {

Context::Context(eval::Run& run)
    : run_(run),
      timezone_(run.dynamic().settings().timezone),
      tests_(run.plan().step_count),
      memos_(run.plan().memo_count) {}

Context::~Context() = default;

void Context::check_interrupt() {
  rounds_to_poll_ = poll_interval;
  dynamic().check_interrupt();
}

void Context::locate(Error& error) const {
  if (blamed_ != nullptr && !error.location()) {
    error.locate(run_.plan().program().locate(blamed_->at));
  }
}

void Context::locating_errors(Callback<void()> work) const {
  try {
    work();
  } catch (Error& error) {
    locate(error);
    throw;
  }
}

UpdateList& Context::pending_updates() const {
  if (updates == nullptr) {
    raise("XUDY0038", "an updating function is called where nothing may be updated");
  }
  return *updates;
}

void Context::open_chunk(std::size_t slots) {
  const std::size_t index = chunks_used_;
  if (index == chunks_.size()) {
    chunks_.emplace_back();
  }
  Chunk& chunk = chunks_[index];
  if (chunk.slots.size() < slots) {
    chunk.slots.resize(std::max(slots, std::size_t{64} << std::min<std::size_t>(index, 8)));
  }
  chunk.next_below = std::exchange(next_slot_, chunk.slots.data());
  chunk.end_below = std::exchange(end_slot_, chunk.slots.data() + chunk.slots.size());
  ++chunks_used_;
}

void Context::close_chunk() {
  const Chunk& chunk = chunks_[--chunks_used_];
  next_slot_ = chunk.next_below;
  end_slot_ = chunk.end_below;
}

}  // namespace pando
