#include "index/store/shared_tables.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "index/store/mapping.hpp"
#include "index/store/table_image.hpp"

namespace pando::store {
namespace {

constexpr std::size_t window_step = std::size_t{64} << 20;

}  // namespace

std::optional<std::size_t> SharedTables::current_size() {
  std::optional<struct stat> status = file_.status();
  if (!status || status->st_nlink == 0) {
    windows_.clear();
    file_ = File(path_, O_RDWR | O_APPEND | O_CREAT);
    if (!file_) {
      file_ = File(path_, O_RDONLY);
    }
    status = file_.status();
  }
  return status ? std::optional<std::size_t>(status->st_size) : std::nullopt;
}

std::optional<std::size_t> SharedTables::append(std::string_view images) {
  const std::lock_guard lock(mutex_);
  const std::optional<std::size_t> size = current_size();
  // A write that was cut short may have left the end out of line.
  if (!size || !file_.write(std::string(-*size % TableImage::alignment, '\0')) ||
      !file_.write(images)) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(lseek(file_.descriptor(), 0, SEEK_CUR)) - images.size();
}

std::shared_ptr<const char> SharedTables::read(std::size_t offset, std::size_t size) {
  const std::lock_guard lock(mutex_);
  const std::size_t file_size = current_size().value_or(0);
  if (size > image_limit || offset > file_size || size > file_size - offset ||
      offset % TableImage::alignment != 0) {
    return nullptr;
  }
  const std::size_t index = offset / window_step;
  windows_.resize(std::max(windows_.size(), index + 1));
  std::shared_ptr<const char>& window = windows_[index];
  if (!window) {
    window = map_file(file_, index * window_step, window_step + image_limit);
  }
  return window ? std::shared_ptr<const char>(window, window.get() + offset % window_step)
                : nullptr;
}

}  // namespace pando::store
