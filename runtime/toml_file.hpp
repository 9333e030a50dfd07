#pragma once

#include <sstream>
#include <string>

#include <toml++/toml.h>

namespace pando::runtime {

/// Throws a runtime_error that names the file, and the line if it can.
toml::table read_toml(const std::string& path, std::size_t most_bytes);

}  // namespace pando::runtime
