#include "actors/query/sequencer.hpp"

namespace pando::actors {

std::optional<std::size_t> Sequencer::take() {
  std::unique_lock lock(mutex_);
  advanced_.wait(lock, [this] { return stopped_ || parked_bytes_ < parking_limit; });
  return stopped_ || taken_ == documents_ ? std::nullopt : std::optional(taken_++);
}

bool Sequencer::add(std::size_t document, std::string_view batch) {
  std::unique_lock lock(mutex_);
  advanced_.wait(lock,
                 [&] { return stopped_ || document == head_ || parked_bytes_ < parking_limit; });
  if (document == head_) {
    write(Frame::Kind::data, batch);
  } else if (!stopped_) {
    park(document, sizeof(std::string) + batch.size()).batches.emplace_back(batch);
  }
  return !stopped_;
}

void Sequencer::finish(std::size_t document, std::optional<Failure> failure) {
  const std::lock_guard lock(mutex_);
  Parked& own = park(document, sizeof(Parked));
  own.finished = true;
  own.failure = std::move(failure);

  while (const auto entry = parked_.extract(head_)) {
    const Parked& parked = entry.mapped();
    parked_bytes_ -= parked.bytes;
    for (const std::string& batch : parked.batches) {
      write(Frame::Kind::data, batch);
    }
    if (parked.failure) {
      pipe_.finish(parked.failure);
      stopped_ = true;
    }
    if (!parked.finished || stopped_) {
      break;
    }
    write(Frame::Kind::boundary);
    ++head_;
  }
  advanced_.notify_all();
}

Sequencer::Parked& Sequencer::park(std::size_t document, std::size_t bytes) {
  Parked& parked = parked_[document];
  parked.bytes += bytes;
  parked_bytes_ += bytes;
  return parked;
}

void Sequencer::write(Frame::Kind kind, std::string_view bytes) {
  stopped_ = stopped_ || !pipe_.write(kind, bytes);
}

}  // namespace pando::actors
