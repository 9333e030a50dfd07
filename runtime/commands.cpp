#include "runtime/command.hpp"
#include "runtime/data_commands.hpp"

namespace pando::runtime {

std::vector<Command> commands() {
  return {
      query_command(), put_command(), get_command(), ls_command(), rm_command(), export_command(),
  };
}

}  // namespace pando::runtime
