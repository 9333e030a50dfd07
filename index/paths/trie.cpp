#include "index/paths/trie.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <random>

namespace pando::paths {
namespace {

std::uint64_t bits_of(TrieKey key) {
  return static_cast<std::uint64_t>(key);
}

double weight_of(std::span<const Sample> samples) {
  return std::transform_reduce(samples.begin(), samples.end(), 0.0, std::plus(),
                               [](const Sample& sample) { return sample.weight; });
}

class TrieBuilder {
public:
  TrieBuilder(std::span<const PeerId> peers, std::size_t replicas, std::uint64_t seed)
      : positions(peers.size()), peers_(peers), replicas_(replicas), random_(seed) {}

  /// Gives the peers from `first` to before `end` the keys of some sorted samples.
  void divide(KeyRange keys, std::span<const Sample> samples, std::size_t first, std::size_t end) {
    const std::size_t groups = (end - first) / replicas_;
    if (groups < 2 || samples.empty() || samples.front().key == samples.back().key) {
      const auto replicas = peers_.subspan(first, std::min(end - first, replicas_));
      for (std::size_t peer = first; peer < end; ++peer) {
        positions[peer].own = {keys, {replicas.begin(), replicas.end()}};
      }
      return;
    }
    const std::uint64_t fork =
        std::bit_floor(bits_of(samples.front().key) ^ bits_of(samples.back().key));
    const auto ones = std::ranges::partition_point(
        samples, [fork](const Sample& sample) { return (bits_of(sample.key) & fork) == 0; });
    const std::span zeros(samples.begin(), ones);
    const auto share =
        std::lround(static_cast<double>(groups) * weight_of(zeros) / weight_of(samples));
    const std::size_t middle = first + replicas_ * std::clamp<std::size_t>(share, 1, groups - 1);

    divide({keys.mask | fork, keys.bits}, zeros, first, middle);
    divide({keys.mask | fork, keys.bits | fork}, {ones, samples.end()}, middle, end);
    for (std::size_t peer = first; peer < end; ++peer) {
      const std::size_t other = peer < middle ? pick(middle, end) : pick(first, middle);
      std::vector<Partition>& references = positions[peer].references;
      references.insert(references.begin(), positions[other].own);
    }
  }

  std::vector<Position> positions;

private:
  std::size_t pick(std::size_t first, std::size_t end) { return first + random_() % (end - first); }

  std::span<const PeerId> peers_;
  std::size_t replicas_;
  std::mt19937_64 random_;
};

}  // namespace

const Partition& Position::towards(TrieKey key) const {
  const std::uint64_t fork = std::bit_floor((bits_of(key) ^ own.keys.bits) & own.keys.mask);
  const auto across = std::ranges::find_if(
      references, [&](const Partition& reference) { return fork_of(reference) == fork; });
  return across == references.end() ? own : *across;
}

std::uint64_t Position::fork_of(const Partition& reference) const {
  return std::bit_floor((own.keys.bits ^ reference.keys.bits) & own.keys.mask &
                        reference.keys.mask);
}

std::vector<Position> lay_out_trie(std::span<const PeerId> peers, std::vector<Sample> samples,
                                   std::size_t replicas, std::uint64_t seed) {
  std::ranges::stable_sort(samples, {}, &Sample::key);
  TrieBuilder builder(peers, replicas, seed);
  builder.divide({}, samples, 0, peers.size());
  return std::move(builder.positions);
}

}  // namespace pando::paths
