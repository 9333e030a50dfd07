#pragma once

#include <unordered_map>

#include "xquery/compile/forms.hpp"

/// The dialect of views: the paths and conditions that a joined pattern says exactly.
namespace pando::ast {

/// The value of each `let` variable that has no declared type.
using LetValues = std::unordered_map<const Variable*, const Expr*>;
LetValues let_values_of(Program& program);

/// Builds a joined pattern from clauses. A reading that fails changes nothing.
class DialectReader {
public:
  struct Binding {
    Variable* variable = nullptr;
    std::uint32_t column = 0;
  };

  /// What has been read.
  struct Reading {
    JoinedPattern pattern;
    /// The variables that the rest of the query may use.
    std::vector<Binding> bindings;
    /// Predicates that are beyond the dialect, and are left to be tested on each tuple.
    std::vector<ExprPtr*> residues;
    /// How many of the pattern's tests are of values or words.
    std::size_t keys = 0;
  };

  DialectReader(const Program& program, const LetValues& lets) : program_(program), lets_(lets) {}

  /// `for $variable in path`. The variable may be null.
  bool bind(Variable* variable, const Expr& path);
  /// `where test`.
  bool assume(const Expr& test);
  /// Whether `bind` would take the path, and leave no residue.
  bool says_exactly(const Expr& path) const {
    return DialectReader(*this).select_node(path).has_value();
  }

  const Reading& reading() const { return reading_; }
  /// The innermost expression at which the last reading failed, or that made the first residue.
  const Expr* obstacle() const { return obstacle_; }
  /// Whether a reading has failed for the size of the pattern.
  bool is_full() const { return is_full_; }

private:
  struct Place {
    std::uint32_t tree = 0;
    std::uint32_t node = 0;
    /// It stands for the node and all below it, as after `//`.
    bool or_below = false;
  };
  using Found = std::optional<Place>;

  /// Residues are allowed only `on_spine`, which is the way to a variable.
  Found select(const Expr& path, bool on_spine = false);
  Found select_node(const Expr& path);
  Found select_variable(const Expr& reference);
  Found select_step(const Step& step, bool on_spine);
  Found select_filter(const Focused& filter, bool on_spine);
  Found add_tree(JoinedPattern::Origin::Kind kind, const Expr& call);
  bool require(const Expr& test);
  bool require_equal(const Expr& comparison);
  bool require_text(const Expr& call, bool as_word);
  /// The node whose string value an operand is. It may be several only if `any_number`; it may be
  /// absent only if `may_be_absent`.
  Found select_operand(const Expr& operand, bool any_number, bool may_be_absent);
  bool determines(Place place, const JoinedPattern::Column& above) const;
  bool has_room();
  TreePattern::Node& node_at(Place place);
  std::nullopt_t stop_at(const Expr& expr);

  const Program& program_;
  const LetValues& lets_;
  Reading reading_;
  std::unordered_map<const Variable*, Place> places_;
  const Expr* obstacle_ = nullptr;
  unsigned visits_ = 0;
  bool is_full_ = false;
};

}  // namespace pando::ast
