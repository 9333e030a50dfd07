#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>

namespace pando::store {

/// Lets a later run of a query go on where the output of the earlier ones broke off.
class Resumption {
public:
  explicit Resumption(std::function<void(std::string_view)> write) : write_(std::move(write)) {}

  /// Throws Unreachable if the second run does not begin as the first did.
  void write(std::string_view bytes);
  void start_again();
  /// Throws Unreachable if the second run has ended before it had caught up.
  void finish() const;

private:
  /// Tells texts apart, in whatever pieces they come.
  struct Trail {
    void add(std::string_view bytes);
    bool operator==(const Trail&) const = default;

    std::uint64_t size = 0;
    std::uint64_t fingerprint = 0;
    /// The bytes after the last whole block.
    std::string tail;
  };

  std::function<void(std::string_view)> write_;
  Trail first_;
  Trail current_;
};

}  // namespace pando::store
