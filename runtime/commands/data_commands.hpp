#pragma once

#include <atomic>
#include <memory>

#include "runtime/command.hpp"

/// The commands that work on documents, wherever those are.
namespace pando::runtime {

Command query_command();
/// What that command does, until it is cancelled.
ExitStatus run_query_command(const Arguments& arguments,
                             std::shared_ptr<const std::atomic<bool>> cancelled);
Command shell_command();
Command put_command();
Command get_command();
Command ls_command();
Command paths_command();
Command rm_command();
Command export_command();
Command log_command();
Command diff_command();
Command view_command();
Command series_command();
Command service_command();
Command call_command();
Command gc_command();
Command verify_command();

}  // namespace pando::runtime
