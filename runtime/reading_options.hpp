#pragma once

#include <vector>

#include "runtime/command.hpp"
#include "xquery/formats/xml_reader.hpp"

/// The options of the commands that read XML files.
namespace pando::runtime {

/// A command's own options, followed by `--encoding`, `--catalog` and `--external-entities`.
std::vector<Option> with_reading(std::vector<Option> options);

/// Those, and `--schema` where the command has it.
XmlOptions xml_options(const Arguments& arguments);

}  // namespace pando::runtime
