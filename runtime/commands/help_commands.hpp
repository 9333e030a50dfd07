#pragma once

#include "runtime/command.hpp"

/// The commands that describe the others, from their tables.
namespace pando::runtime {

Command completion_command();
Command man_command();

}  // namespace pando::runtime
