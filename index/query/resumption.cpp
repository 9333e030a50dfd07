#include "index/query/resumption.hpp"

#include "index/store/failure.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::store {
namespace {

constexpr std::size_t block_bytes = 4096;

/// All output passes through here, so unlike in `fingerprint` no product waits for the one before.
std::uint64_t sum_of_products(std::string_view block) {
  std::uint64_t sum = 0;
  std::uint64_t words[2];
  for (std::size_t at = 0; at < block_bytes; at += sizeof words) {
    std::memcpy(words, &block[at], sizeof words);
    sum += mix(words[0] + at, words[1]);
  }
  return sum;
}

[[noreturn]] void raise_parted() {
  throw Unreachable(
      "the query had to start again in the middle of its answer, for a lost view or a call, "
      "and then gave other results");
}

}  // namespace

void Resumption::Trail::add(std::string_view bytes) {
  size += bytes.size();
  while (!bytes.empty()) {
    const std::string_view piece = bytes.substr(0, block_bytes - tail.size());
    bytes.remove_prefix(piece.size());
    const std::string_view block = piece.size() == block_bytes ? piece : tail.append(piece);
    if (block.size() == block_bytes) {
      fingerprint = mix(fingerprint, sum_of_products(block));
      tail.clear();
    }
  }
}

void Resumption::write(std::string_view bytes) {
  if (current_.size < first_.size) {
    const std::string_view repeated = bytes.substr(0, first_.size - current_.size);
    bytes.remove_prefix(repeated.size());
    current_.add(repeated);
    if (current_.size == first_.size && current_ != first_) {
      raise_parted();
    }
  }
  if (!bytes.empty()) {
    current_.add(bytes);
    write_(bytes);
  }
}

void Resumption::start_again() {
  first_ = current_.size > first_.size ? current_ : first_;
  current_ = {};
}

void Resumption::finish() const {
  if (current_.size < first_.size) {
    raise_parted();
  }
}

}  // namespace pando::store
