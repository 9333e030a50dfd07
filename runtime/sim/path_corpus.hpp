#pragma once

#include <random>
#include <string>
#include <vector>

namespace pando::sim {

using Path = std::vector<std::string>;

/// Paths and patterns made as in the paper: the paths of some document types, each also with some
/// names changed; and patterns that are those paths with some names left out.
class PathCorpus {
public:
  /// With about this many distinct paths, of which some are only the starts of others.
  PathCorpus(std::size_t distinct, double zipf, std::uint64_t seed);

  const std::vector<Path>& paths() const { return paths_; }
  /// The most popular first.
  const std::vector<std::string>& patterns() const { return patterns_; }
  const std::string& draw_pattern(std::mt19937_64& random) const;

private:
  std::vector<Path> paths_;
  std::vector<std::string> patterns_;
  /// For each pattern, the sum of the weights up to it.
  std::vector<double> popularity_;
};

}  // namespace pando::sim
