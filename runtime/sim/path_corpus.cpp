#include "runtime/sim/path_corpus.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

namespace pando::sim {
namespace {

constexpr std::size_t paths_a_type = 20;
constexpr std::size_t variants_a_path = 4;
constexpr std::size_t deepest = 6;
constexpr double names = 500;

double draw_fraction(std::mt19937_64& random) {
  return std::ldexp(static_cast<double>(random() >> 11), -53);
}

/// Names follow Zipf's law, as `title`, `name` and `id` do across types of documents.
std::string draw_name(std::mt19937_64& random) {
  return fmt::format("n{}", static_cast<unsigned>(std::pow(names, draw_fraction(random))));
}

std::vector<Path> draw_type(std::mt19937_64& random) {
  std::vector<Path> paths{{draw_name(random)}};
  while (paths.size() < paths_a_type) {
    if (Path path = paths[random() % paths.size()]; path.size() < deepest) {
      path.push_back(draw_name(random));
      paths.push_back(std::move(path));
    }
  }
  return paths;
}

/// Half of them are the end of the path. The others are two or three of its names with `//` between
/// them, and so are the kind that needs a broadcast.
std::string draw_pattern_of(const Path& path, std::mt19937_64& random) {
  const bool has_gaps = random() % 2 == 0 && path.size() > 1;
  std::string pattern;
  const std::size_t first = random() % path.size() / 2;
  const std::size_t middle = random() % path.size();
  for (std::size_t at = first; at < path.size(); ++at) {
    if (!has_gaps || at == first || at == middle || at + 1 == path.size()) {
      pattern.append(has_gaps || at == first ? "//" : "/").append(path[at]);
    }
  }
  return pattern;
}

}  // namespace

PathCorpus::PathCorpus(std::size_t distinct, double zipf, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::set<Path> known;
  while (known.size() < distinct) {
    for (const Path& original : draw_type(random)) {
      for (std::size_t variant = 0; variant <= variants_a_path && known.size() < distinct;
           ++variant) {
        Path path = original;
        if (variant > 0) {
          path[random() % path.size()] = draw_name(random);
        }
        if (!known.contains(path)) {
          paths_.push_back(path);
        }
        for (; !path.empty(); path.pop_back()) {
          known.insert(path);
        }
      }
    }
  }
  std::set<std::string> drawn;
  for (std::size_t left = distinct; left > 0; --left) {
    std::string pattern = draw_pattern_of(paths_[random() % paths_.size()], random);
    if (drawn.insert(pattern).second) {
      patterns_.push_back(std::move(pattern));
      const double weight = std::pow(static_cast<double>(patterns_.size()), -zipf);
      popularity_.push_back((popularity_.empty() ? 0 : popularity_.back()) + weight);
    }
  }
}

const std::string& PathCorpus::draw_pattern(std::mt19937_64& random) const {
  const double point = draw_fraction(random) * popularity_.back();
  return patterns_.at(std::ranges::lower_bound(popularity_, point) - popularity_.begin());
}

}  // namespace pando::sim
