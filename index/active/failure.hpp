#pragma once

#include <stdexcept>

/// Documents that keep parts of themselves fresh from services, after Active XML. docs/active.md
/// tells the whole.
namespace pando::active {

/// A call has no answer. The message says why.
struct CallFailed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// No answer is larger than this.
inline constexpr std::size_t most_answer_bytes = std::size_t{16} << 20;

}  // namespace pando::active
