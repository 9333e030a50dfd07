#pragma once

#include <cstdint>

#include "runtime/command.hpp"

/// The commands that run peers and look at them.
namespace pando::runtime {

Command node_command();
Command cluster_command();
Command peers_command();
Command status_command();
Command advise_command();
Command leave_command();
Command certs_command();
Command sim_command();

Option replicas_option();
std::optional<std::uint32_t> replicas(const Arguments& arguments);

/// The link that opens the console of a peer, with the token that may write.
std::string console_line(const std::string& url, const std::string& folder);

/// Each client, peer and simulated store takes some.
void raise_descriptor_limit();

}  // namespace pando::runtime
