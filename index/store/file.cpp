#include "index/store/file.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <unistd.h>

namespace pando::store {

File::File(const std::string& path, int flags)
    : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}

File::File(const File& folder, const std::string& name, int flags)
    : descriptor_(openat(folder.descriptor_, name.c_str(), flags | O_CLOEXEC, 0666)) {}

File::~File() {
  if (descriptor_ >= 0) {
    const int cause = errno;
    close(descriptor_);
    errno = cause;
  }
}

std::optional<struct stat> File::status() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? std::optional(status) : std::nullopt;
}

bool File::read(char* buffer, std::size_t size, std::size_t offset) const {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count =
        pread(descriptor_, buffer + done, size - done, static_cast<off_t>(offset + done));
    if (count > 0) {
      done += static_cast<std::size_t>(count);
    } else if (count == 0 || errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool File::write(std::string_view bytes) const {
  return write_fully(descriptor_, bytes);
}

bool File::sync() const {
  return fsync(descriptor_) == 0;
}

bool File::lock(Lock kind) const {
  const int operation =
      kind == Lock::shared ? LOCK_SH : LOCK_EX | (kind == Lock::exclusive ? 0 : LOCK_NB);
  while (flock(descriptor_, operation) != 0) {
    if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool write_fully(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      pollfd room{descriptor, POLLOUT, 0};  // an inherited pipe may be set not to block
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

std::string system_error_text() {
  return std::generic_category().message(errno);
}

}  // namespace pando::store
