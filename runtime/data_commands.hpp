#pragma once

#include <optional>

#include "index/store/version.hpp"
#include "runtime/command.hpp"

/// The commands that work on documents, wherever those are.
namespace pando::runtime {

Command query_command();
Command put_command();
Command get_command();
Command ls_command();
Command rm_command();
Command export_command();

// Options that several of them take.
Option statistics_option();
Option if_version_option();
std::optional<store::VersionNumber> expected_version(const Arguments& arguments);

}  // namespace pando::runtime
