#pragma once

#include "index/views/view.hpp"

/// Finds the tuples of tree patterns in a node table.
namespace pando::views {

/// Whether a node passes a pattern node's tests of its value; and, unless `node` is none, of its
/// name and its words.
bool passes(const TreePattern::Node& test, std::string_view value, Node node);

/// The rows of the names that any number of patterns have, found in one pass over a table.
class Occurrences {
public:
  Occurrences(const NodeTable& table, std::span<const TreePattern* const> patterns);

  const NodeTable& table() const { return table_; }
  /// Those that have the kind and the name of one of the patterns' nodes, in order.
  std::vector<Row> of(const TreePattern::Node& node) const;

private:
  const NodeTable& table_;
  /// By NameId.
  std::vector<std::vector<Row>> rows_;
};

/// One pattern in one table.
class Matcher {
public:
  using Join = JoinedPattern::Join;

  /// The most rows in the tuples of one call.
  static constexpr std::size_t most_rows = std::size_t{1} << 26;

  /// A tuple starts with the rows of the `wanted` nodes. Joins are between places in it.
  Matcher(const Occurrences& occurrences, const TreePattern& pattern,
          std::span<const std::uint32_t> wanted, std::span<const Join> joins = {});

  /// After the wanted nodes come those at which the ways to them part.
  std::size_t width() const { return width_; }
  /// Appends the distinct tuples that there are if the pattern's root is this row, whose own tests
  /// are not made. Raises XPDY0130 past `most_rows`.
  void match(Row root, std::vector<Row>& tuples);

private:
  /// A node of the pattern, with what is known of it.
  struct Stop {
    /// Those at which it, and all that is below it, match.
    std::vector<Row> rows;
    /// Its place in a tuple, if it has one.
    std::optional<std::uint32_t> place;
    /// The next nodes below that have places.
    std::vector<std::uint32_t> branches;
    /// Between a place in its own branch and one that is filled before that.
    std::vector<Join> joins;
    std::vector<Row> scratch;
  };

  void assign_places(std::span<const std::uint32_t> wanted);
  void assign_join(std::uint32_t first, std::uint32_t second);
  void sift(const Occurrences& occurrences);
  void keep_above(std::uint32_t child, std::vector<Row>& rows) const;
  /// The rows of a node that are reached from one row of a node above it.
  std::vector<Row> reach(std::uint32_t node, std::uint32_t above, Row from) const;
  void enumerate(std::uint32_t node, Row row, std::vector<Row>& tuples);
  /// Pairs each tuple from `first` on with those of a branch.
  void combine(std::vector<Row>& tuples, std::size_t first, const Stop& branch) const;

  const NodeTable& table_;
  const TreePattern& pattern_;
  std::vector<Stop> stops_;
  std::size_t width_ = 0;
};

}  // namespace pando::views
