#include "xquery/compile/patterns.hpp"

#include <algorithm>
#include <unordered_map>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/functions/library.hpp"

namespace pando::ast {
namespace {

using Test = PatternPlan::Probe::Test;

constexpr std::size_t most_nodes = 32;
constexpr std::size_t most_alternatives = 8;
/// Each use of a `let` variable reads its value again, so the reading is bounded.
constexpr unsigned most_visits = 1024;

/// Where in a pattern an item of some expression lies.
struct Place {
  enum class Kind : std::uint8_t { unknown, node, text_child, node_or_below };

  bool known() const { return kind != Kind::unknown; }

  Kind kind = Kind::unknown;
  std::uint32_t node = 0;
};

bool is_text_literal(const Expr& expr) {
  return expr.kind == Kind::literal && is_text(expr.as<Literal>().value.type()) &&
         !expr.as<Literal>().value.as_text().empty();
}

/// Steps through the ways of taking one branch of each disjunction that a reading meets.
class Choices {
public:
  /// With `branching` false, a disjunction tells nothing.
  explicit Choices(bool branching) : branching_(branching) {}

  std::optional<std::size_t> pick(std::size_t branches) {
    if (!branching_ && branches > 1) {
      return std::nullopt;
    }
    if (next_ == taken_.size()) {
      taken_.emplace_back(0, branches);
    }
    return taken_[next_++].first;
  }

  /// Moves on to the next way, if there is one.
  bool advance() {
    next_ = 0;
    while (!taken_.empty() && ++taken_.back().first == taken_.back().second) {
      taken_.pop_back();
    }
    return !taken_.empty();
  }

private:
  bool branching_;
  std::vector<std::pair<std::size_t, std::size_t>> taken_;
  std::size_t next_ = 0;
};

/// One reading of an expression, which adds what it requires to the last pattern of a plan.
class Reading {
public:
  /// `inner` are the variables that are bound within what is read. The root of the pattern is a
  /// whole document if `rooted`.
  Reading(PatternPlan& plan, Choices& choices, const Variables& inner, bool rooted)
      : plan_(plan), choices_(choices), inner_(inner), rooted_(rooted) {}

  void bind(const Variable* variable, Place place) { places_[variable] = place; }

  /// Given that the expression has an item: where that lies.
  Place select(const Expr& expr) {
    if (++visits_ > most_visits) {
      return {};
    }
    switch (expr.kind) {
      case Kind::variable: return place_of(referenced_variable(expr));
      case Kind::step: return step(expr.as<Step>());
      case Kind::root: return root_above(select(expr[0]));
      case Kind::path:
      case Kind::simple_map:
        bind(expr.as<Focused>().focus.item, select(expr[0]));
        return select(expr[1]);
      case Kind::filter: {
        const Place place = select(expr[0]);
        bind(expr.as<Focused>().focus.item, place);
        assume(expr[1]);
        return place;
      }
      case Kind::join: return join(expr.as<Join>());
      case Kind::flwor: assume_tuple(expr); return select(*expr.operands.back());
      case Kind::sequence:
      case Kind::union_:
      case Kind::if_: return select_branch(expr);
      case Kind::intersect:
      case Kind::except:
      case Kind::document_order:
      case Kind::nth_child:
      case Kind::indexed:
      case Kind::invariant: return select(expr[0]);
      case Kind::convert:
      case Kind::cast: return converted(expr.as<TypeTest>());
      case Kind::arithmetic:
      case Kind::negate: select_all(expr); return {};
      case Kind::call: return call(expr);
      default: return {};
    }
  }

  /// Given that the expression is true, as a condition or as a predicate.
  void assume(const Expr& test) {
    if (++visits_ > most_visits) {
      return;
    }
    switch (test.kind) {
      case Kind::and_: assume(test[0]); return assume(test[1]);
      case Kind::or_:
        if (const auto branch = choices_.pick(2)) {
          assume(test[*branch]);
        }
        return;
      case Kind::general_comparison:
      case Kind::value_comparison:
        return compare(test, test[0], test[1], test.as<Comparison>().comparator,
                       test.kind == Kind::general_comparison);
      case Kind::node_comparison: return select_all(test);
      case Kind::invariant: return assume(test[0]);
      case Kind::flwor:
        assume_tuple(test);
        return test.facts.at_most_one() ? assume(*test.operands.back())
                                        : void(select(*test.operands.back()));
      case Kind::call: return assume_call(test);
      default: select(test);
    }
  }

  /// Given that a join finds an item that lies at this place.
  void assume_match(const Join& join, Place item) {
    bind(join.focus.item, item);
    compare(join, join[1], join[2], join.comparator, join.general);
  }

private:
  std::vector<TreePattern::Node>& nodes() const { return plan_.patterns.back().nodes; }

  Place place_of(const Variable* variable) {
    if (const auto value = values_.find(variable); value != values_.end()) {
      return select(*value->second);
    }
    return places_[variable];
  }

  Place root_above(Place place) const {
    return place.known() && rooted_ ? Place{Place::Kind::node, 0} : Place();
  }

  Place step(const Step& step) {
    Place from = select(step[0]);
    if (step.axis > Axis::self) {
      from = {root_above(from).known() ? Place::Kind::node_or_below : Place::Kind::unknown, 0};
    }
    if (!from.known() || step.axis == Axis::self) {
      return from;
    }
    const bool attribute = step.axis == Axis::attribute;
    const bool deep = from.kind != Place::Kind::node || (step.axis != Axis::child && !attribute);
    if (step.test.kind == NodeKind::text && !deep && !attribute) {
      return {Place::Kind::text_child, from.node};
    }
    if (step.axis == Axis::descendant_or_self || nodes().size() >= most_nodes ||
        (!attribute && step.test.kind != NodeKind::element)) {
      return {Place::Kind::node_or_below, from.node};
    }
    nodes().push_back({from.node, deep, attribute, step.test.name.local.value_or("")});
    return {Place::Kind::node, static_cast<std::uint32_t>(nodes().size() - 1)};
  }

  Place join(const Join& join) {
    if (join.tests_only) {
      compare(join, join[0], join[2], join.comparator, join.general);
      return {};
    }
    const Place item = select(join[0]);
    assume_match(join, item);
    return item;
  }

  void select_all(const Expr& expr) {
    for (const ExprPtr& operand : expr.operands) {
      select(*operand);
    }
  }

  Place select_branch(const Expr& expr) {
    std::vector<std::size_t> branches;
    for (std::size_t i = expr.kind == Kind::if_ ? 1 : 0; i < expr.operands.size(); ++i) {
      if (!expr[i].facts.is_empty()) {
        branches.push_back(i);
      }
    }
    const auto picked = branches.empty() ? std::nullopt : choices_.pick(branches.size());
    if (picked && expr.kind == Kind::if_ && branches[*picked] == 1) {
      assume(expr[0]);
    }
    return picked ? select(expr[branches[*picked]]) : Place();
  }

  /// One that needs an item raises an error where there is none, so it requires nothing.
  Place converted(const TypeTest& conversion) {
    if (!allows_none(conversion.type.occurrence)) {
      return {};
    }
    const Place place = select(conversion[0]);
    return conversion.facts.is_nodes() ? place : Place();
  }

  void assume_tuple(const Expr& flwor) {
    for (const ExprPtr& clause : clauses_of(flwor)) {
      if (clause->kind == Kind::for_clause && !clause->as<ForClause>().allowing_empty) {
        bind(clause->as<ForClause>().variable, select((*clause)[0]));
      } else if (clause->kind == Kind::let_clause) {
        values_[clause->as<LetClause>().variable] = &(*clause)[0];
      } else if (clause->kind == Kind::where_clause) {
        assume((*clause)[0]);
      } else if (clause->kind == Kind::window_clause) {
        select((*clause)[0]);
      }
    }
  }

  /// An atom lies at the place of the node whose string value it is.
  Place call(const Expr& call) {
    const std::string_view name = called_builtin(call);
    if (is_among(name, {"data", "head", "tail", "reverse", "subsequence", "distinct-values",
                        "zero-or-one", "unordered", "sort"}) ||
        (name == "string" && call[0].facts.occurrence == Occurrence::one)) {
      return select(call[0]);
    }
    if (is_among(name, {"min", "max", "avg"})) {
      select(call[0]);
    }
    return name == "root" ? root_above(select(call[0])) : Place();
  }

  void assume_call(const Expr& call) {
    const std::string_view name = called_builtin(call);
    const BuiltinOverload* builtin = call.as<FunctionCall>().callee.builtin;
    const bool finds_text = is_among(name, {"contains", "starts-with", "ends-with"}) &&
                            call.operands.size() == 2 && is_text_literal(call[1]) &&
                            !call.statics->default_collation;
    if (name == "exists" || finds_text) {
      select(call[0]);
    } else if (name == "boolean") {
      assume(call[0]);
    } else if (name == "not" && called_builtin(call[0]) == "empty") {
      select(call[0][0]);
    } else if (builtin != nullptr && builtin->name.is(ns::pando, "contains-word")) {
      contains_word(call[0], call[1]);
    } else {
      select(call);
    }
  }

  void contains_word(const Expr& texts, const Expr& word) {
    const Place place = select(texts);
    const std::optional<NodeKind> kind = texts.facts.kind;
    if (!place.known() || !texts.facts.is_nodes() || !kind) {
      return;
    }
    // Comments are not indexed, and the words of attributes are indexed apart from the others.
    if (nodes()[place.node].attribute ? kind == NodeKind::attribute : kind <= NodeKind::text) {
      probe(place, Test::word, word);
    }
  }

  void compare(const Expr& test, const Expr& left, const Expr& right, Comparator comparator,
               bool general) {
    const bool by_value = comparator == Comparator::equal && !test.statics->default_collation;
    compare_side(left, right, comparator, by_value, general);
    compare_side(right, left, mirrored(comparator), by_value, general);
  }

  void compare_side(const Expr& side, const Expr& other, Comparator comparator, bool by_value,
                    bool general) {
    const std::string_view function = called_builtin(side);
    if (function == "count") {
      const bool is_zero = other.kind == Kind::literal &&
                           other.as<Literal>().value.is_small_integer() &&
                           other.as<Literal>().value.as_integer() == 0;
      const bool at_least =
          comparator == Comparator::equal || comparator == Comparator::greater_equal;
      if (small_count(other) ? at_least || comparator == Comparator::greater
                             : is_zero && comparator == Comparator::greater) {
        select(side[0]);
      }
      return;
    }
    const bool is_some_text = function == "string" && by_value && is_text_literal(other);
    const Place place = select(is_some_text ? side[0] : side);
    if (by_value && (place.kind == Place::Kind::node || place.kind == Place::Kind::text_child)) {
      probe(place, general ? Test::general : Test::value, other);
    }
  }

  void probe(Place place, Test test, const Expr& value) {
    const auto is_inner = [this](const Variable* variable) { return inner_.contains(variable); };
    if (!value.facts.has(Effects::observable) &&
        std::ranges::none_of(free_variables(value), is_inner)) {
      const auto pattern = static_cast<std::uint32_t>(plan_.patterns.size() - 1);
      plan_.probes.push_back({pattern, place.node, test, &value});
    }
  }

  PatternPlan& plan_;
  Choices& choices_;
  const Variables& inner_;
  bool rooted_;
  unsigned visits_ = 0;
  std::unordered_map<const Variable*, Place> places_;
  std::unordered_map<const Variable*, const Expr*> values_;
};

PatternPlan read_stage(const Stage& stage, const Join* join) {
  if (stage.body().facts.has(Effects::observable)) {
    return {};
  }
  const Variables inner = variables_bound_in(join != nullptr ? *join : stage.as<Expr>());
  const Expr& body = stage.summed ? stage.body()[0] : stage.body();
  for (const bool branching : {true, false}) {
    PatternPlan plan;
    Choices choices(branching);
    do {
      plan.patterns.emplace_back();
      Reading reading(plan, choices, inner, true);
      reading.bind(stage.document, {Place::Kind::node, 0});
      const Place item = reading.select(body);
      if (join != nullptr) {
        reading.assume_match(*join, item);
      }
    } while (plan.patterns.size() <= most_alternatives && choices.advance());
    if (plan.patterns.size() <= most_alternatives) {
      return plan;
    }
  }
  return {};
}

}  // namespace

PatternPlan patterns_of(const Stage& stage) {
  return read_stage(stage, nullptr);
}

PatternPlan patterns_of(const Stage& stage, const Join& join) {
  PatternPlan plan = read_stage(stage, &join);
  const auto probes = std::ranges::count(plan.probes, &join[2], &PatternPlan::Probe::expr);
  return probes == std::ssize(plan.patterns) ? plan : PatternPlan();
}

PatternPlan patterns_of(const Focused& filter, TreePattern known) {
  PatternPlan plan{{std::move(known)}};
  Choices choices(false);
  const Variables inner = variables_bound_in(filter);
  Reading reading(plan, choices, inner, false);
  reading.bind(filter.focus.item, {Place::Kind::node, 0});
  reading.assume(filter[1]);
  return plan;
}

}  // namespace pando::ast
