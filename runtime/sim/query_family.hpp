#pragma once

#include <random>
#include <string>
#include <vector>

namespace pando::sim {

/// A query of 30 nodes and height 5, and views that resemble it more or less (ViP2P 6.4).
class QueryFamily {
public:
  explicit QueryFamily(std::uint64_t seed);

  std::string query() const;
  /// Of 2 to 5 nodes. By turns it embeds in the query; in one with the same labels in another
  /// structure; in one that is half of each; and in one that has other labels in half of its nodes.
  std::string next_view();

private:
  struct Node {
    std::size_t parent = 0;
    std::string label;
  };
  /// Parents come first.
  using Tree = std::vector<Node>;

  /// With a variable for each of some nodes, which is returned if it is flagged.
  static std::string text_of(const Tree& tree,
                             const std::vector<std::pair<std::size_t, bool>>& nodes);

  std::mt19937_64 random_;
  std::vector<Tree> variants_;
  std::size_t made_ = 0;
};

}  // namespace pando::sim
