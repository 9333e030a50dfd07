#include "xquery/compile/view_sites.hpp"

#include <algorithm>
#include <deque>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/infer_call.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t most_sites = 64;

// pando:id($node)  ->  $id
void replace_ids(ExprPtr& expr, const Variable* node, Variable& id) {
  check_stack();
  if (calls_own(*expr, "id") && referenced_variable((*expr)[0]) == node) {
    expr = make_reference(id, *expr);
  }
  for (ExprPtr& operand : expr->operands) {
    replace_ids(operand, node, id);
  }
}

/// A path would refuse the values that stand for its nodes.
void turn_paths_to_maps(Expr& expr) {
  check_stack();
  expr.kind = maps_each(expr) ? Kind::simple_map : expr.kind;
  for (const ExprPtr& operand : expr.operands) {
    turn_paths_to_maps(*operand);
  }
}

Facts facts_of_member(const JoinedPattern& pattern, const Viewed::Member& member) {
  if (member.aspect != Aspect::subtree) {
    return facts_of(member.aspect == Aspect::id ? Type::string : Type::untyped_atomic);
  }
  const JoinedPattern::Column& column = pattern.columns[member.column];
  const TreePattern::Node& node = pattern.trees[column.tree].pattern.nodes[column.node];
  const NodeKind inner = node.attribute ? NodeKind::attribute
                         : node.text    ? NodeKind::text
                                        : NodeKind::element;
  return facts_of_nodes(column.node == 0 ? NodeKind::document : inner, Occurrence::one);
}

/// The clauses that bind a variable to each member.
std::vector<ExprPtr> loop_over(Program& program, std::unique_ptr<Viewed> tuples,
                               const std::vector<Variable*>& variables) {
  const Expr& near = *tuples;
  Variable& row = variables.size() == 1 ? *variables.front() : make_variable(program, near);
  std::vector<ExprPtr> clauses;
  clauses.push_back(make_for(row, inferred(std::move(tuples))));
  for (std::size_t i = 0; variables.size() > 1 && i < variables.size(); ++i) {
    row.name = QName("tuple");
    clauses.push_back(make_let(*variables[i], make_member(row, i + 1, near)));
  }
  return clauses;
}

class SiteFinder {
public:
  explicit SiteFinder(Program& program)
      : program_(program), lets_(let_values_of(program)), needs_(lets_) {
    for_each_body(program, [this](ExprPtr& body) {
      needs_.visit(*body, &body == &program_.body ? Need::subtree : Need::identity);
      for_each_subexpression(*body, [this](const Expr& part) { count(part); });
    });
    visit(program.body, std::nullopt);
    for_each_body(program, [this](ExprPtr& body) {
      if (&body != &program_.body) {
        visit(body, std::nullopt);
      }
    });
  }

  std::vector<ViewSite> sites;
  std::deque<SiteCut> cuts;

private:
  void count(const Expr& part) {
    const bool is_context = part.kind == Kind::global &&
                            part.as<GlobalReference>().global == program_.context_item.variable;
    reads_ += is_context || has_own_effects(part, Effects::reads_data) ? 1 : 0;
    const bool is_equality =
        compares_atoms(part) && part.as<Comparison>().comparator == Comparator::equal;
    keys_ += is_equality || calls_own(part, "contains-word") ? 1 : 0;
  }

  void visit(ExprPtr& expr, std::optional<std::uint32_t> within) {
    check_stack();
    const SiteCut* cut = try_cut(expr, within);
    const auto number = static_cast<std::uint32_t>(sites.size() - 1);
    if (cut != nullptr && expr->kind != Kind::flwor && !maps_each(*expr)) {
      return;
    }
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      visit(expr->operands[i], cut != nullptr && cut->has_taken(i) ? number : within);
    }
  }

  const SiteCut* try_cut(ExprPtr& expr, std::optional<std::uint32_t> within) {
    const bool may_be_one = expr->kind == Kind::flwor || expr->kind == Kind::step ||
                            (expr->kind >= Kind::path && expr->kind <= Kind::filter);
    const std::optional<Need> need = may_be_one ? needs_.of(*expr) : std::nullopt;
    if (!need || reads_ == 0 || sites.size() == most_sites) {
      return nullptr;
    }
    const SiteCut& cut = cuts.emplace_back(program_, lets_, expr, *need);
    if (!cut.is_sound()) {
      cuts.pop_back();
      return nullptr;
    }
    sites.push_back({cut.pattern(), within, keys_ > cut.reader().reading().keys,
                     reads_ == 1 && cut.pattern().trees.size() == 1 && !has_shared_read(*expr)});
    return &cut;
  }

  /// Whether its documents come from a variable, which others may read too.
  static bool has_shared_read(const Expr& site) {
    bool is_own = false;
    for_each_subexpression(site, [&is_own](const Expr& part) {
      is_own = is_own || called_builtin(part) == "collection";
    });
    return !is_own;
  }

  Program& program_;
  LetValues lets_;
  Needs needs_;
  std::size_t reads_ = 0;
  std::size_t keys_ = 0;
};

}  // namespace

SiteCut::SiteCut(const Program& program, const LetValues& lets, ExprPtr& expr, Need need)
    : expr_(expr), reader_(program, lets), needs_(lets), result_need_(need) {
  bool is_read = false;
  if (expr->kind == Kind::flwor) {
    is_read = read_flwor(*expr);
  } else if (maps_each(*expr)) {
    taken_ = {true, false};
    is_read =
        !counts_items(expr->as<Focused>()) && bind(expr->as<Focused>().focus.item, (*expr)[0]);
    rest_.push_back({&expr->operands[1]});
  } else {
    is_read = bind(nullptr, *expr);
  }
  is_sound_ = is_read && weigh(need);
}

bool SiteCut::bind(Variable* variable, const Expr& path) {
  const std::size_t known = reader_.reading().residues.size();
  const bool is_read = reader_.bind(variable, path);
  obstacle_ = obstacle_ != nullptr ? obstacle_ : reader_.obstacle();
  for (ExprPtr* residue : std::span(reader_.reading().residues).subspan(known)) {
    rest_.push_back({residue, true});
  }
  return is_read;
}

bool SiteCut::read_flwor(Expr& flwor) {
  taken_.resize(flwor.operands.size());
  bool in_head = true;
  for (std::size_t i = 0; i < flwor.operands.size(); ++i) {
    const Expr& part = flwor[i];
    // Nodes that a clause makes would be made anew for the tuples of the clauses after it.
    in_head = in_head && !part.facts.has(Effects::observable | Effects::new_nodes);
    if (in_head && part.kind == Kind::where_clause) {
      taken_[i] = reader_.assume(part[0]);
      obstacle_ = obstacle_ != nullptr ? obstacle_ : reader_.obstacle();
    } else if (in_head && is_plain_for(part)) {
      in_head = taken_[i] = bind(part.as<ForClause>().variable, part[0]);
    } else if (in_head && !is_clause(part.kind) && part.kind != Kind::variable) {
      taken_[i] =
          !reader_.reading().bindings.empty() && reader_.says_exactly(part) && bind(nullptr, part);
    } else if (is_clause(part.kind) && !(in_head && part.kind == Kind::let_clause)) {
      in_head = false;
      obstacle_ = obstacle_ != nullptr ? obstacle_ : &part;
    }
    if (!taken_[i]) {
      rest_.push_back({&flwor.operands[i]});
    }
  }
  return !reader_.reading().bindings.empty();
}

bool SiteCut::weigh(Need need) {
  for (auto part = rest_.rbegin(); part != rest_.rend(); ++part) {
    needs_.visit(**part->expr, part->is_predicate ? Need::subtree : need);
  }
  std::erase_if(rest_, [this](const Remainder& part) { return !needs_.of(**part.expr); });
  pattern_ = reader_.reading().pattern;
  for (const auto& [variable, column] : reader_.reading().bindings) {
    const Need own = variable != nullptr ? needs_.of(variable).value_or(Need::presence) : need;
    if (own == Need::identity) {
      return false;
    }
    Aspect& aspect = pattern_.columns[column].aspect;
    aspect = std::max(aspect, static_cast<Aspect>(own));
  }
  return pattern_.node_count() > pattern_.trees.size();
}

std::vector<ExprPtr> SiteCut::take_rest(Variable& result) {
  std::vector<ExprPtr> rest;
  for (const auto& [part, is_predicate] : rest_) {
    const Expr& near = **part;
    rest.push_back(is_predicate ? make(Kind::where_clause, near, std::move(*part))
                                : std::move(*part));
  }
  if (returns_binding()) {
    rest.push_back(make_reference(result, *expr_));
  }
  return rest;
}

void SiteCut::apply(Program& program, std::uint32_t number) {
  Variable& result = make_variable(program, *expr_);
  ExprPtr flwor = make(Kind::flwor, *expr_);
  flwor->operands = take_rest(result);

  auto tuples = make<Viewed>(Kind::viewed, *expr_);
  tuples->site = number;
  std::vector<Variable*> variables;
  std::vector<ExprPtr> stand_ins;
  for (const auto& [bound, column] : reader_.reading().bindings) {
    Variable* const variable = bound != nullptr ? bound : &result;
    const std::optional<Need> need = bound != nullptr ? needs_.of(bound) : result_need_;
    if (needs_.is_id_taken(variable)) {
      replace_ids(flwor, variable, *variables.emplace_back(&make_variable(program, *expr_)));
      tuples->members.push_back({column, Aspect::id});
    }
    if (need == Need::presence) {
      stand_ins.push_back(make_let(*variable, make_literal(Item::boolean(true), *expr_)));
    } else if (need) {
      variables.push_back(variable);
      tuples->members.push_back({column, static_cast<Aspect>(*need)});
    }
  }
  tuples->item = variables.size() == 1 ? facts_of_member(pattern_, tuples->members.front())
                                       : facts_of(variables.empty() ? Type::boolean : Type::array);

  std::vector<ExprPtr> head = loop_over(program, std::move(tuples), variables);
  std::ranges::move(stand_ins, std::back_inserter(head));
  flwor->operands.insert(flwor->operands.begin(), std::move_iterator(head.begin()),
                         std::move_iterator(head.end()));
  expr_ = std::move(flwor);
}

std::vector<ViewSite> use_views(Program& program, std::span<const std::uint32_t> viewed) {
  if (program.updating) {
    return {};
  }
  infer(program);
  merge_flwors(program);
  SiteFinder finder(program);
  if (!viewed.empty()) {
    for_each_body(program, [](ExprPtr& body) { turn_paths_to_maps(*body); });
  }
  // From the inside out, since a site moves the parts that it keeps.
  for (auto number = static_cast<std::uint32_t>(finder.cuts.size()); number-- > 0;) {
    if (std::ranges::find(viewed, number) != viewed.end()) {
      finder.cuts[number].apply(program, number);
    }
  }
  return std::move(finder.sites);
}

}  // namespace pando::ast
