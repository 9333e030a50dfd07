#pragma once

#include "runtime/command.hpp"

namespace pando::runtime {

/// With what the TOML file of `--config` says, where the command line is silent. Its keys are the
/// long names of the options. Throws UsageError.
Arguments configured(Arguments arguments, const std::vector<Option>& options);

}  // namespace pando::runtime
