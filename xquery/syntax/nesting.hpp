#pragma once

#include "xquery/syntax/scanner.hpp"

namespace pando::syntax {

/// Holds the height of the tree being parsed to limits::query_nesting, so that every later pass,
/// and the tree's destructor, may recurse on it.
class Nesting {
public:
  explicit Nesting(Scanner& scanner) : in_(scanner) {}

  /// What is parsed while this lives lies one level deeper.
  class Level {
  public:
    explicit Level(Nesting& nesting);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level();

  private:
    Nesting& nesting_;
    std::size_t outer_depth_;
    std::size_t outer_reach_;
  };

  /// The rest of this Level lies one deeper, as after a FLWOR clause.
  void descend();
  /// What this Level has parsed so far sinks by one, as it becomes a left operand.
  void sink();

private:
  void check() const;

  Scanner& in_;
  std::size_t depth_ = 0;
  /// The depth of the deepest part of the current Level.
  std::size_t reach_ = 0;
};

}  // namespace pando::syntax
