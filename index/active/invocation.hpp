#pragma once

#include "index/active/call.hpp"
#include "index/active/host.hpp"

namespace pando::active {

/// For a call with all those in its parameters and answers.
inline constexpr std::chrono::seconds call_timeout{10};

/// The answer, as a fragment in which no call is live. Throws CallFailed; or Interrupted, if the
/// host's own settings say so.
TableRef invoke(const Host& host, Node call);

}  // namespace pando::active
