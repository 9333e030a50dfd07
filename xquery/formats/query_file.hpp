#pragma once

#include <string>
#include <string_view>

#include "xquery/query_text.hpp"

namespace pando {

/// A query file as UTF-8 with line feeds. It may have a byte-order mark, be UTF-16 without one, or
/// name its encoding in its version declaration; `encoding` serves for one that does none of these
/// and is not UTF-8. Throws an Error located in `file`.
std::string decode_query(std::string bytes, const std::string& file,
                         std::string_view encoding = {});

/// The query in a file, or on standard input for "-", decoded and with its URI. Throws an Error.
ModuleText read_query_file(const std::string& path, std::string_view encoding = {});

/// Loads modules from the files that an import's `at` hints name.
ModuleLoader file_module_loader();

}  // namespace pando
