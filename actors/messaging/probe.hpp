#pragma once

#include <chrono>
#include <string>

#include "actors/messaging/address.hpp"

namespace pando::actors {

/// Opens a TCP connection and closes it again, and gives the numeric host that took it. Throws
/// Unreachable with the system's reason.
std::string probe(const Address& address, std::chrono::milliseconds timeout);

}  // namespace pando::actors
