#pragma once

#include <memory>

#include "index/store/file.hpp"

namespace pando::store {

/// A part of a file as read-only memory, which stays when the file is closed or deleted. It may
/// reach past the end of the file, and shows what is appended there. Null on failure.
std::shared_ptr<const char> map_file(const File& file, std::size_t offset, std::size_t size);

/// A whole file: mapped, or copied once the process has nearly all the mappings that it may have.
std::shared_ptr<const char> load_file(const File& file, std::size_t size);

}  // namespace pando::store
