#include "xquery/formats/file_uri.hpp"

#include <filesystem>

#include "xquery/model/error.hpp"

namespace pando {
namespace {

namespace fs = std::filesystem;

std::string absolute_path(std::string_view path) {
  std::error_code failure;
  const fs::path absolute = fs::absolute(path.empty() ? "." : path, failure);
  return (failure ? fs::path(path) : absolute).lexically_normal().string();
}

}  // namespace

std::string absolute_file_uri(std::string_view path) {
  return file_uri(absolute_path(path));
}

std::string working_directory_uri() {
  return absolute_file_uri("./");
}

std::optional<std::string> local_path(std::string_view uri, std::string_view base_uri) {
  const std::optional<std::string> path = file_path(resolve_uri(uri, base_uri));
  return path ? std::optional(absolute_path(*path)) : std::nullopt;
}

std::string require_local_path(std::string_view uri, std::string_view base_uri, const char* code) {
  std::optional<std::string> path = local_path(uri, base_uri);
  if (!path) {
    raise(code, "'{}' is not a local file, and nothing is fetched from the network",
          excerpt(resolve_uri(uri, base_uri)));
  }
  return std::move(*path);
}

}  // namespace pando
