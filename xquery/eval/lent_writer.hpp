#pragma once

#include "xquery/eval/context.hpp"
#include "xquery/eval/tree_writer.hpp"

namespace pando::eval {

/// One of the context's writers, for as long as a constructor needs it.
class LentWriter {
public:
  explicit LentWriter(Context& context) : idle_(context.idle_writers) {
    if (idle_.empty()) {
      writer_ = std::make_unique<TreeWriter>();
    } else {
      writer_ = std::move(idle_.back());
      idle_.pop_back();
    }
    writer_->reset();
  }
  LentWriter(const LentWriter&) = delete;
  LentWriter& operator=(const LentWriter&) = delete;
  ~LentWriter() { idle_.push_back(std::move(writer_)); }

  TreeWriter& operator*() const { return *writer_; }
  TreeWriter* operator->() const { return writer_.get(); }

private:
  std::vector<std::unique_ptr<TreeWriter>>& idle_;
  std::unique_ptr<TreeWriter> writer_;
};

}  // namespace pando::eval
