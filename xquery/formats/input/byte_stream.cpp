#include "xquery/formats/input/byte_stream.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando {
namespace {

[[noreturn]] void raise_system_error() {
  raise("FODC0002", "the file cannot be read: {}", std::generic_category().message(errno));
}

class FileStream final : public ByteStream {
public:
  explicit FileStream(const std::string& path)
      : descriptor_(path == "-" ? ::dup(STDIN_FILENO)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) {
      raise_system_error();
    }
  }
  FileStream(const FileStream&) = delete;
  FileStream& operator=(const FileStream&) = delete;
  ~FileStream() override { ::close(descriptor_); }

  std::size_t read(std::span<char> buffer) override {
    std::size_t filled = 0;
    while (filled < buffer.size() && !ended_) {
      const ssize_t count = ::read(descriptor_, buffer.data() + filled, buffer.size() - filled);
      if (count < 0 && errno != EINTR) {
        raise_system_error();
      }
      filled += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
      ended_ = count == 0;
    }
    return filled;
  }

private:
  int descriptor_;
  bool ended_ = false;
};

class MemoryStream final : public ByteStream {
public:
  explicit MemoryStream(std::string_view bytes) : bytes_(bytes) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = bytes_.copy(buffer.data(), buffer.size());
    bytes_.remove_prefix(count);
    return count;
  }

private:
  std::string_view bytes_;
};

/// RFC 1952: one or more members, end to end.
class Inflater {
public:
  /// `start` has been read from `compressed` already.
  Inflater(ByteStream& compressed, std::span<const char> start)
      : compressed_(compressed), input_(start.begin(), start.end()) {
    constexpr int gzip_window_bits = 16 + MAX_WBITS;
    if (inflateInit2(&state_, gzip_window_bits) != Z_OK) {
      throw std::bad_alloc();
    }
    offer(input_.size());
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&state_); }

  std::size_t read(std::span<char> buffer) {
    state_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    state_.avail_out = static_cast<uInt>(buffer.size());
    while (state_.avail_out > 0 && (refill() || in_member_)) {
      const int status = inflate(&state_, Z_NO_FLUSH);
      in_member_ = status != Z_STREAM_END;
      if (!in_member_) {
        inflateReset(&state_);
      } else if (status != Z_OK) {
        raise("FODC0002", "the gzip data is damaged: {}",
              state_.msg != nullptr ? state_.msg : "it ends too soon");
      }
    }
    return buffer.size() - state_.avail_out;
  }

private:
  void offer(std::size_t count) {
    state_.next_in = reinterpret_cast<Bytef*>(input_.data());
    state_.avail_in = static_cast<uInt>(count);
  }
  bool refill() {
    if (state_.avail_in == 0) {
      input_.resize(32 << 10);
      offer(compressed_.read(input_));
    }
    return state_.avail_in > 0;
  }

  ByteStream& compressed_;
  std::string input_;
  z_stream state_{};
  bool in_member_ = true;
};

class DecompressedStream final : public ByteStream {
public:
  explicit DecompressedStream(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}

  std::size_t read(std::span<char> buffer) override {
    if (inflater_) {
      return inflater_->read(buffer);
    }
    const std::size_t count = stream_->read(buffer);
    if (std::exchange(at_start_, false) &&
        std::string_view(buffer.data(), count).starts_with("\x1F\x8B")) {
      return inflater_.emplace(*stream_, buffer.first(count)).read(buffer);
    }
    return count;
  }

private:
  std::unique_ptr<ByteStream> stream_;
  std::optional<Inflater> inflater_;
  bool at_start_ = true;
};

}  // namespace

std::unique_ptr<ByteStream> open_file(const std::string& path) {
  return std::make_unique<FileStream>(path);
}

std::unique_ptr<ByteStream> open_bytes(std::string_view bytes) {
  return std::make_unique<MemoryStream>(bytes);
}

std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> stream) {
  return std::make_unique<DecompressedStream>(std::move(stream));
}

std::string read_all(ByteStream& stream, std::size_t limit) {
  constexpr std::size_t step = 64 << 10;
  std::string bytes;
  for (std::size_t count = step; count == step;) {
    const std::size_t size = bytes.size();
    MemoryBudget::require(size);
    bytes.resize(size + step);
    count = stream.read({bytes.data() + size, step});
    bytes.resize(size + count);
    if (bytes.size() > limit) {
      raise("FODC0002", "the file is larger than the limit of {} bytes", limit);
    }
  }
  return bytes;
}

bool is_pipe(const std::string& path) {
  struct stat status {};
  return path == "-" || (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) &&
                         !S_ISDIR(status.st_mode));
}

}  // namespace pando
