#pragma once

#include <cstdint>
#include <span>
#include <vector>

/// TwigStack (Bruno, Koudas and Srivastava, 2002): a join of sorted lists of nodes that follows a
/// whole twig at once, and skips what cannot be part of a match.
namespace pando {

/// The region encoding of a node: its descendants begin after `begin` and before `end`.
struct NodeRegion {
  static constexpr std::uint64_t nowhere = UINT64_MAX;

  std::uint64_t begin = nowhere;
  std::uint64_t end = nowhere;
  std::uint32_t level = 0;
};

/// Regions in the order of their beginnings. After the last, the head is nowhere.
class RegionStream {
public:
  virtual ~RegionStream() = default;

  const NodeRegion& head() const { return head_; }
  /// Moves on, if need be, to the first that begins at or after a point.
  virtual void seek(std::uint64_t point) = 0;
  /// The same, to the first that ends after it.
  virtual void reach(std::uint64_t point) = 0;

protected:
  NodeRegion head_;
};

/// A stream over regions that lie in memory.
class RegionList final : public RegionStream {
public:
  void start(std::span<const NodeRegion> regions);
  void seek(std::uint64_t point) override;
  void reach(std::uint64_t point) override;

private:
  std::span<const NodeRegion> rest_;
};

/// How a node of a twig lies below another.
struct TwigEdge {
  std::uint32_t parent = 0;
  /// By this many levels, or by at least as many; 0 for any.
  std::uint32_t levels = 0;
  bool exact = false;
};

/// It keeps its buffers from one join to the next.
class TwigStack {
public:
  /// Adds a node, and gives its number. The first is the root, and parents come first.
  std::uint32_t add(TwigEdge edge, RegionStream& stream);
  void clear() { size_ = 0; }

  /// Uses the streams up, and gives the regions of the root at which the twig matches.
  std::span<const NodeRegion> join();

private:
  struct Node {
    TwigEdge edge;
    RegionStream* stream = nullptr;
    std::vector<std::uint32_t> children;
    /// All that was ever on its stack, and where the last of those ends.
    std::vector<NodeRegion> pushed;
    std::uint64_t open_until = 0;
  };

  std::uint64_t head_of(std::uint32_t node) const { return nodes_[node].stream->head().begin; }
  /// The paper's getNext: a node whose head has a match below it, were all edges deep ones.
  std::uint32_t next(std::uint32_t node);
  void push_candidates();
  /// Drops the candidates of a node's parent that have none of the node's where its edge says.
  void merge_into_parent(const Node& node);

  std::vector<Node> nodes_;
  std::uint32_t size_ = 0;
};

}  // namespace pando
