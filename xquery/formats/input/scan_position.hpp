#pragma once

#include <functional>

#include "xquery/model/error.hpp"

namespace pando {

/// Where a scanner is. It forgets that as an exception unwinds it, so code that it calls must
/// locate its own errors.
class ScanPosition {
public:
  explicit ScanPosition(std::function<Location()> current) : current_(std::move(current)) {}

  template <class Work>
  auto locating_errors(Work work) const {
    try {
      return work();
    } catch (Error& error) {
      error.locate(current_());
      throw;
    }
  }
  /// Throws FODC0002.
  [[noreturn]] void fail(std::string message) const {
    throw Error("FODC0002", std::move(message)).locate(current_());
  }

private:
  std::function<Location()> current_;
};

}  // namespace pando
