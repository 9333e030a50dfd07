#pragma once

#include <condition_variable>
#include <map>
#include <mutex>

#include "actors/channel/pipe.hpp"

namespace pando::actors {

/// Lets several threads work on a list of documents, and writes their batches in the list's order.
/// The output of a document that is ahead of its turn is parked, up to a limit.
class Sequencer {
public:
  static constexpr std::size_t parking_limit = std::size_t{4} << 20;

  Sequencer(Pipe& pipe, std::size_t documents) : pipe_(pipe), documents_(documents) {}

  /// The next document to work on; nothing if there is none, or if no more is wanted.
  std::optional<std::size_t> take();
  /// False if no more is wanted.
  bool add(std::size_t document, std::string_view batch);
  /// A failure ends the stream once the documents before it are written.
  void finish(std::size_t document, std::optional<Failure> failure = {});

private:
  struct Parked {
    std::vector<std::string> batches;
    bool finished = false;
    std::optional<Failure> failure;
    std::size_t bytes = 0;
  };

  Parked& park(std::size_t document, std::size_t bytes);
  void write(Frame::Kind kind, std::string_view bytes = {});

  Pipe& pipe_;
  std::size_t documents_;
  std::mutex mutex_;
  std::condition_variable advanced_;
  std::size_t taken_ = 0;
  /// The document whose turn it is.
  std::size_t head_ = 0;
  std::map<std::size_t, Parked> parked_;
  std::size_t parked_bytes_ = 0;
  bool stopped_ = false;
};

}  // namespace pando::actors
