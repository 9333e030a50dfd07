#include "runtime/loader.hpp"

#include <condition_variable>
#include <future>
#include <mutex>

#include <sys/stat.h>

#include "index/store/name.hpp"
#include "runtime/progress.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::runtime {
namespace {

// Costs are in bytes of XML. A commit rewrites a page for nearly every document in it until it has
// thousands, so batches are large.
constexpr std::size_t least_cost = 2 << 10;
constexpr std::size_t batch_cost = 48 << 20;
constexpr std::size_t most_cost_in_memory = 3 * batch_cost;
/// A smaller file is encoded on the thread that parsed it.
constexpr std::size_t least_cost_for_threads = 2 << 20;
constexpr std::size_t usual_gzip_ratio = 6;

/// Nothing unless it is a regular file.
std::optional<std::size_t> cost_of(const std::string& path) {
  struct stat status {};
  if (path == "-" || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return std::nullopt;
  }
  const auto size = static_cast<std::size_t>(status.st_size);
  return std::max(least_cost, path.ends_with(".gz") ? usual_gzip_ratio * size : size);
}

/// Carries files from the threads that load them to the one that stores them. A file's cost counts
/// from before it is read until it is stored.
class Batches {
public:
  struct Abandoned : std::exception {};
  struct Batch {
    std::vector<LoadedFile> files;
    std::size_t cost = 0;
  };

  void reserve(std::size_t cost) {
    std::unique_lock lock(mutex_);
    const auto has_room = [&] {
      return closed_ || in_memory_ == 0 || in_memory_ + cost <= most_cost_in_memory;
    };
    if (!has_room()) {
      ++waiting_;
      ready_.notify_one();
      room_.wait(lock, has_room);
      --waiting_;
    }
    if (closed_) {
      throw Abandoned();
    }
    in_memory_ += cost;
  }

  void release(std::size_t cost) {
    const std::lock_guard lock(mutex_);
    in_memory_ -= cost;
    room_.notify_all();
  }

  void add(LoadedFile file, std::size_t cost) {
    const std::lock_guard lock(mutex_);
    next_.files.push_back(std::move(file));
    next_.cost += cost;
    if (is_ready()) {
      ready_.notify_one();
    }
  }

  /// An empty batch is the end.
  Batch take() {
    std::unique_lock lock(mutex_);
    ready_.wait(lock, [this] { return is_ready(); });
    return std::exchange(next_, {});
  }

  void close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    ready_.notify_one();
    room_.notify_all();
  }

private:
  bool is_ready() const {
    return closed_ || next_.cost >= batch_cost || (waiting_ > 0 && !next_.files.empty());
  }

  std::mutex mutex_;
  std::condition_variable ready_;
  std::condition_variable room_;
  Batch next_;
  std::size_t in_memory_ = 0;
  std::size_t waiting_ = 0;
  bool closed_ = false;
};

/// Runs `work`, and closes the batches however it ends, so that the other side does not wait.
void close_after(Batches& batches, Callback<void()> work) {
  try {
    work();
  } catch (...) {
    batches.close();
    throw;
  }
  batches.close();
}

LoadedFile load(const Upload& upload, const XmlReader& reader, const store::Encoding& encoding,
                Description describe, std::optional<std::size_t> cost) {
  store::check_name(upload.name);
  NodeTable::Origin origin{upload.name, upload.name};
  TableRef table = cost ? reader.read_regular_file(upload.path, std::move(origin))
                        : reader.read_file(upload.path, std::move(origin));
  const unsigned threads = cost && *cost < least_cost_for_threads ? 1 : 0;
  store::Fields fields = describe(*table);
  return {&upload,
          store::encode_document(std::move(table),
                                 {encoding.cipher, threads, encoding.stash, encoding.with_digest}),
          std::move(fields)};
}

}  // namespace

void load_files(const std::vector<Upload>& uploads, const XmlReader& reader,
                const store::Encoding& encoding, Description describe,
                Callback<void(std::vector<LoadedFile>)> store,
                Callback<void(const Upload&, const Error&)> reject) {
  Batches batches;
  std::mutex rejecting;
  // A file counts half when it is loaded, and half when it is stored.
  std::atomic<std::uint64_t> halves = 0;
  std::uint64_t total = 0;
  const Progress progress("put", "B", [&] {
    for (std::size_t i = total == 0 ? 0 : uploads.size(); i < uploads.size(); ++i) {
      total += cost_of(uploads[i].path).value_or(least_cost_for_threads);
    }
    return Progress::Tally{halves / 2, total};
  });
  const auto load_one = [&](std::size_t index) {
    const Upload& upload = uploads[index];
    const std::optional<std::size_t> known_cost = cost_of(upload.path);
    const std::size_t cost = known_cost.value_or(least_cost_for_threads);
    batches.reserve(cost);
    try {
      batches.add(load(upload, reader, encoding, describe, known_cost), cost);
      halves += cost;
    } catch (const Error& error) {
      halves += 2 * cost;
      batches.release(cost);
      const std::lock_guard lock(rejecting);
      reject(upload, error);
    } catch (...) {
      batches.release(cost);
      throw;
    }
  };
  std::future<void> loading = std::async(std::launch::async, [&] {
    close_after(batches, [&] { for_each_in_parallel(uploads.size(), 0, load_one); });
  });
  close_after(batches, [&] {
    for (Batches::Batch batch = batches.take(); !batch.files.empty(); batch = batches.take()) {
      store(std::move(batch.files));
      halves += batch.cost;
      batches.release(batch.cost);
    }
  });
  loading.get();
}

}  // namespace pando::runtime
