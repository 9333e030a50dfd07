#include <fmt/core.h>

#include "actors/security/credentials.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

ExitStatus certs(const Arguments& arguments) {
  const std::string& folder = arguments.operands.front();
  actors::make_credentials(folder);
  print(
      fmt::format("{0}/peer       for --tls on each peer, and for pando leave\n"
                  "{0}/writer     for --tls on clients that read and write\n"
                  "{0}/reader     for --tls on clients that only read\n"
                  "{0}/authority  signs them; no peer or client needs it, so keep it apart\n",
                  folder));
  return ExitStatus::done;
}

}  // namespace

Command certs_command() {
  return {.name = "certs",
          .summary = "Make an authority, and credentials for peers, writers and readers",
          .operands = "DIR",
          .least_operands = 1,
          .most_operands = 1,
          .example = "pando certs secrets",
          .run = certs};
}

}  // namespace pando::runtime
