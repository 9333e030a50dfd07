#pragma once

#include <span>
#include <string_view>

namespace pando::runtime {

struct Asset {
  std::string_view name;
  std::string_view bytes;
};

/// The console's files and the OpenAPI description, which cmake/assets.cmake builds in.
std::span<const Asset> assets();

}  // namespace pando::runtime
