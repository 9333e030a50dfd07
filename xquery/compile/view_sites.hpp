#pragma once

#include "xquery/compile/needs.hpp"

/// Where a query may use views. A path, or the first clauses of a FLWOR expression, become a joined
/// pattern; the rest then runs on the ids, values and subtrees of its tuples.
namespace pando::ast {

/// Finds the sites of a normalized program, and makes those in `viewed` take their tuples from the
/// source. A site comes before those within it, and the body of the query comes first.
std::vector<ViewSite> use_views(Program& program, std::span<const std::uint32_t> viewed);

/// An expression, cut into a pattern and the rest.
class SiteCut {
public:
  SiteCut(const Program& program, const LetValues& lets, ExprPtr& expr, Need need);

  /// Whether there is a pattern, and its ids, values and subtrees are enough for the rest.
  bool is_sound() const { return is_sound_; }
  const JoinedPattern& pattern() const { return pattern_; }
  const DialectReader& reader() const { return reader_; }
  /// The first part that the pattern does not say, but for the result.
  const Expr* obstacle() const { return obstacle_; }
  /// Whether the pattern stands for an operand.
  bool has_taken(std::size_t operand) const { return taken_[operand]; }
  /// Whether the result is the last variable of the pattern.
  bool returns_binding() const { return taken_.empty() || taken_.back(); }

  /// for $a in A, $b in B where C return R  ->  for $row in viewed let $a := $row?1 ... return R
  void apply(Program& program, std::uint32_t number);

private:
  /// A clause, the result, or a predicate that becomes a clause.
  struct Remainder {
    ExprPtr* expr = nullptr;
    bool is_predicate = false;
  };

  bool read_flwor(Expr& flwor);
  bool bind(Variable* variable, const Expr& path);
  bool weigh(Need need);
  std::vector<ExprPtr> take_rest(Variable& result);

  ExprPtr& expr_;
  DialectReader reader_;
  Needs needs_;
  Need result_need_;
  JoinedPattern pattern_;
  std::vector<bool> taken_;
  std::vector<Remainder> rest_;
  const Expr* obstacle_ = nullptr;
  bool is_sound_ = false;
};

}  // namespace pando::ast
