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
  const std::size_t index = top_.chunks_used;
  if (index == chunks_.size()) {
    chunks_.emplace_back();
  }
  std::vector<Sequence>& chunk = chunks_[index];
  if (chunk.size() < slots) {
    chunk.resize(std::max(slots, std::size_t{64} << std::min<std::size_t>(index, 8)));
  }
  top_ = {chunk.data(), chunk.data() + chunk.size(), index + 1};
}

}  // namespace pando
