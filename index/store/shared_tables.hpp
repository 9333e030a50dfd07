#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "index/store/file.hpp"

namespace pando::store {

/// The file in which the images of small tables lie end to end. It only grows, several processes
/// may append to it, and it promises nothing about what is read back.
class SharedTables {
public:
  /// No image here is larger.
  static constexpr std::size_t image_limit = 64 << 10;

  explicit SharedTables(std::string path) : path_(std::move(path)) {}

  /// Gives the offset of the bytes; nothing if they could not be written.
  std::optional<std::size_t> append(std::string_view images);
  /// Null if the file has no such range.
  std::shared_ptr<const char> read(std::size_t offset, std::size_t size);

private:
  /// Opens the file if need be, as after it was deleted, and gives its size.
  std::optional<std::size_t> current_size();

  std::string path_;
  std::mutex mutex_;
  File file_;
  /// Mappings at fixed steps, which overlap by an image.
  std::vector<std::shared_ptr<const char>> windows_;
};

}  // namespace pando::store
