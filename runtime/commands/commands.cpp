#include "runtime/command.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/commands/help_commands.hpp"
#include "runtime/commands/peer_commands.hpp"

namespace pando::runtime {

std::vector<Command> commands() {
  return {
      query_command(),  shell_command(),  put_command(),     get_command(),   ls_command(),
      paths_command(),  rm_command(),     export_command(),  log_command(),   diff_command(),
      view_command(),   series_command(), service_command(), call_command(),  gc_command(),
      verify_command(), node_command(),   cluster_command(), peers_command(), status_command(),
      advise_command(), leave_command(),  certs_command(),   sim_command(),   completion_command(),
      man_command(),
  };
}

}  // namespace pando::runtime
