#pragma once

#include "xquery/model/uri.hpp"

/// File URIs that depend on the working directory.
namespace pando {

/// The file: URI of a path that may be relative.
std::string absolute_file_uri(std::string_view path);
/// The working directory as a base URI, which ends in a slash.
std::string working_directory_uri();

/// The absolute path that a file: URI, or a reference relative to one, means. With no base it
/// starts at the working directory. Nothing for another scheme or another host.
std::optional<std::string> local_path(std::string_view uri, std::string_view base_uri = {});

/// The same, but it raises `code` for a URI that names no local file.
std::string require_local_path(std::string_view uri, std::string_view base_uri, const char* code);

}  // namespace pando
