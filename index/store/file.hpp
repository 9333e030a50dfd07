#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <sys/stat.h>

namespace pando::store {

/// An open file descriptor, or none. A call that fails says so, and leaves the cause in errno.
class File {
public:
  File() = default;
  /// `flags` are those of open(2).
  File(const std::string& path, int flags);
  /// `name` is relative to an open folder.
  File(const File& folder, const std::string& name, int flags);
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();

  explicit operator bool() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }

  std::optional<struct stat> status() const;
  /// Fills the buffer from an offset; false at an early end too.
  [[nodiscard]] bool read(char* buffer, std::size_t size, std::size_t offset) const;
  [[nodiscard]] bool write(std::string_view bytes) const;
  [[nodiscard]] bool sync() const;

  enum class Lock : std::uint8_t { shared, exclusive, exclusive_if_free };
  /// As flock(2): it lasts until the file is closed. A change of kind first lets go of the old one.
  [[nodiscard]] bool lock(Lock kind) const;

private:
  int descriptor_ = -1;
};

/// Writes all the bytes to a descriptor.
[[nodiscard]] bool write_fully(int descriptor, std::string_view bytes);

/// What errno says.
std::string system_error_text();

}  // namespace pando::store
