#pragma once

#include <string>
#include <vector>

#include "runtime/command.hpp"

namespace pando::runtime {

/// Runs the command that the words after the program's name ask for, or prints help.
/// `prepare` is called just before the command runs.
ExitStatus run_command_line(const std::vector<std::string>& words,
                            void (*prepare)(const Command&) = nullptr);

}  // namespace pando::runtime
