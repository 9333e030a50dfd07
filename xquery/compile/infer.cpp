#include "xquery/compile/infer.hpp"

#include <algorithm>

#include "xquery/compile/infer_call.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

using enum Occurrence;

/// One item, or none if an operand may atomize to none.
Occurrence one_if_operands_are(const Expr& expr) {
  const bool none = std::ranges::any_of(expr.operands, [](const ExprPtr& operand) {
    return allows_none(atomized(operand->facts).occurrence);
  });
  return none ? optional : one;
}

/// The type that an operand of arithmetic has once it is atomized and cast.
Type operand_type(const Expr& operand) {
  const Type type = atomized(operand.facts).type;
  return type == Type::untyped_atomic ? Type::double_ : type;
}

Type arithmetic_type(ArithmeticOperator op, Type left, Type right) {
  if (op == ArithmeticOperator::integer_divide) {
    return Type::integer;
  }
  if (!derives_from(left, Type::numeric) || !derives_from(right, Type::numeric)) {
    return Type::any_atomic;
  }
  if (left == Type::double_ || right == Type::double_) {
    return Type::double_;
  }
  if (is_integer(left) && is_integer(right) && op != ArithmeticOperator::divide) {
    return Type::integer;
  }
  return is_decimal(left) && is_decimal(right) ? Type::decimal : Type::numeric;
}

Facts step_facts(const Step& step) {
  const Facts& input = step[0].facts;
  const bool named = step.test.name.uri && step.test.name.local;
  const bool one_each = step.axis == Axis::self || step.axis == Axis::parent ||
                        (step.axis == Axis::attribute && named);
  const auto kind = step.axis == Axis::attribute ? NodeKind::attribute : step.test.kind;
  Facts facts = facts_of_nodes(kind, one_each && input.at_most_one() ? optional : any);
  facts.ordered = !step.in_axis_order;
  if (step.axis == Axis::child || step.axis == Axis::self) {
    facts.disjoint = facts.disjoint || input.disjoint;
  }
  return facts;
}

Facts sorted(Facts facts) {
  facts.ordered = true;
  return facts;
}

Facts path_facts(const Focused& path) {
  Facts facts = sorted(repeated(path[1].facts, path[0].facts.occurrence));
  facts.disjoint = facts.disjoint || (needs_no_sort(path) && path[1].facts.disjoint);
  return facts;
}

Facts filter_facts(const Focused& filter) {
  const Expr& predicate = filter[1];
  const bool one_position =
      is_numeric(predicate.facts.type) && !uses(predicate, filter.focus.item) &&
      filter.focus.position == nullptr && !predicate.facts.has(Effects::observable);
  return one_position ? with_occurrence(filter[0].facts, optional) : some_of(filter[0].facts);
}

Facts set_facts(const Expr& expr) {
  const bool same_kind = expr.kind != Kind::union_ || expr[0].facts.kind == expr[1].facts.kind;
  return sorted(facts_of_nodes(same_kind ? expr[0].facts.kind : std::nullopt, any));
}

/// The facts of one of the operands from `first` on.
Facts branch_facts(const Expr& expr, std::size_t first) {
  Facts facts = expr[first].facts;
  for (std::size_t i = first + 1; i < expr.operands.size(); ++i) {
    facts = either(facts, expr[i].facts);
  }
  return facts;
}

Facts switch_facts(const Switch& expr) {
  Facts facts = expr.operands.back()->facts;
  std::size_t result = 0;
  for (const std::size_t cases : expr.case_counts) {
    result += cases + 1;
    facts = either(facts, expr[result].facts);
  }
  return facts;
}

/// A clause's own occurrence is how many tuples it gives for each that it takes.
Occurrence tuples_of(const Expr& clause) {
  switch (clause.kind) {
    case Kind::for_clause:
      return clause.as<ForClause>().allowing_empty ? one_or_more : clause[0].facts.occurrence;
    case Kind::window_clause: return any;
    case Kind::where_clause: return optional;
    default: return one;
  }
}

Facts cast_facts(const TypeTest& cast) {
  const Type target = cast.type.item.type;
  if (!is_atomic(target)) {
    return facts_of(Type::string, any);  // a list type
  }
  return facts_of(target, allows_none(cast.type.occurrence) ? one_if_operands_are(cast) : one);
}

Facts value_facts(const Expr& expr) {
  switch (expr.kind) {
    case Kind::literal: return facts_of(expr.as<Literal>().value.type());
    case Kind::sequence: {
      Facts facts = facts_of(Type::none, zero);
      for (const ExprPtr& part : expr.operands) {
        facts = concatenated(facts, part->facts);
      }
      return facts;
    }
    case Kind::variable: return expr.as<VariableReference>().variable->facts;
    case Kind::global: return expr.as<GlobalReference>().global->facts;
    case Kind::context_item: return facts_of(Type::none);
    case Kind::range: return facts_of(Type::integer, any);

    case Kind::or_:
    case Kind::and_:
    case Kind::general_comparison:
    case Kind::instance_of:
    case Kind::castable: return facts_of(Type::boolean);
    case Kind::value_comparison:
    case Kind::node_comparison: return facts_of(Type::boolean, one_if_operands_are(expr));
    case Kind::arithmetic:
      return facts_of(
          arithmetic_type(expr.as<Arithmetic>().op, operand_type(expr[0]), operand_type(expr[1])),
          one_if_operands_are(expr));
    case Kind::negate:
    case Kind::unary_plus:
      return facts_of(
          arithmetic_type(ArithmeticOperator::subtract, Type::integer, operand_type(expr[0])),
          one_if_operands_are(expr));
    case Kind::concatenate:
    case Kind::string_constructor: return facts_of(Type::string);

    case Kind::root: return facts_of_nodes(NodeKind::document, one);
    case Kind::step: return step_facts(expr.as<Step>());
    case Kind::path: return path_facts(expr.as<Focused>());
    case Kind::simple_map: return repeated(expr[1].facts, expr[0].facts.occurrence);
    case Kind::filter: return filter_facts(expr.as<Focused>());
    case Kind::nth_child:
    case Kind::join: return some_of(expr[0].facts);
    case Kind::union_:
    case Kind::intersect:
    case Kind::except: return set_facts(expr);
    case Kind::document_order: return sorted(expr[0].facts);

    case Kind::if_:
    case Kind::speculation:
    case Kind::typeswitch: return branch_facts(expr, 1);
    case Kind::try_: return branch_facts(expr, 0);
    case Kind::switch_: return switch_facts(expr.as<Switch>());
    case Kind::flwor: {
      Facts facts = expr.operands.back()->facts;
      for (std::size_t i = 0; i + 1 < expr.operands.size(); ++i) {
        facts = repeated(facts, tuples_of(expr[i]));
      }
      return facts;
    }

    case Kind::treat: return narrowed(expr[0].facts, expr.as<TypeTest>().type);
    case Kind::cast: return cast_facts(expr.as<TypeTest>());
    case Kind::call: return call_facts(expr.as<FunctionCall>());
    case Kind::function_reference:
    case Kind::inline_function: return facts_of(Type::function);
    case Kind::map: return facts_of(Type::map);
    case Kind::square_array:
    case Kind::curly_array: return facts_of(Type::array);

    case Kind::document: return facts_of_nodes(NodeKind::document, one);
    case Kind::element: return facts_of_nodes(NodeKind::element, one);
    case Kind::attribute: return facts_of_nodes(NodeKind::attribute, one);
    case Kind::text: return facts_of_nodes(NodeKind::text, optional);
    case Kind::comment: return facts_of_nodes(NodeKind::comment, one);
    case Kind::processing_instruction: return facts_of_nodes(NodeKind::processing_instruction, one);
    case Kind::namespace_: return facts_of_nodes(NodeKind::namespace_, one);

    case Kind::convert:
      return proves(expr[0].facts, expr.as<TypeTest>().type) ? expr[0].facts
                                                             : facts_of(expr.as<TypeTest>().type);
    case Kind::indexed:
    case Kind::invariant: return expr[0].facts;
    case Kind::pairing: return facts_of(Type::array, any);
    case Kind::viewed: return repeated(expr.as<Viewed>().item, any);
    case Kind::transform: return expr.operands.back()->facts;
    case Kind::stage: {
      const auto& stage = expr.as<Stage>();
      const bool own_nodes = reach_from(*stage.document, stage.body()) != Reach::anywhere;
      return own_nodes ? with_occurrence(stage.body().facts, any)
                       : repeated(stage.body().facts, any);
    }
    default: return {};
  }
}

Facts declared_or(const Variable& variable, const Facts& facts) {
  return variable.type ? narrowed(facts, *variable.type) : facts;
}

/// Gives facts to the variables that an expression binds from the value of its first operand.
void infer_bindings(const Expr& expr) {
  const auto set = [](Variable* variable, const Facts& facts) {
    if (variable != nullptr) {
      variable->facts = declared_or(*variable, facts);
    }
  };
  static const Facts number = facts_of(Type::integer);
  static const Facts nothing;
  const Facts& input = expr.operands.empty() ? nothing : expr[0].facts;
  const auto item = [&input] { return with_occurrence(input, one); };
  switch (expr.kind) {
    case Kind::path:
    case Kind::simple_map:
    case Kind::filter:
    case Kind::join: {
      const FocusVariables& focus = expr.as<Focused>().focus;
      set(focus.item, expr.kind == Kind::path ? facts_of_nodes(input.kind, one) : item());
      set(focus.position, number);
      return set(focus.size, number);
    }
    case Kind::for_clause: {
      const auto& clause = expr.as<ForClause>();
      set(clause.variable, clause.allowing_empty ? some_of(item()) : item());
      return set(clause.position, number);
    }
    case Kind::let_clause: return set(expr.as<LetClause>().variable, input);
    case Kind::speculation: return set(expr.as<Speculation>().rows, input);
    case Kind::count_clause: return set(expr.as<CountClause>().variable, number);
    case Kind::window_clause: {
      const auto& window = expr.as<WindowClause>();
      for (const WindowClause::Boundary& boundary : {window.start, window.end}) {
        set(boundary.item, item());
        set(boundary.position, number);
        set(boundary.previous, some_of(item()));
        set(boundary.next, some_of(item()));
      }
      return set(window.variable, with_occurrence(input, one_or_more));
    }
    case Kind::typeswitch:
      for (const Typeswitch::Case& branch : expr.as<Typeswitch>().cases) {
        set(branch.variable, branch.types.size() == 1 ? narrowed(input, branch.types[0]) : input);
      }
      return;
    default: return;
  }
}

void infer_groups(const GroupByClause& clause) {
  for (std::size_t i = 0; i < clause.results.size(); ++i) {
    clause.results[i]->facts = i < clause.keys.size()
                                   ? facts_of(atomized(clause[i].facts).type, optional)
                                   : repeated(clause[i].facts, one_or_more);
  }
}

void infer_parameters(const std::vector<Variable*>& parameters) {
  for (Variable* parameter : parameters) {
    parameter->facts = declared_or(*parameter, {});
  }
}

void rewrite(ExprPtr& expr, Callback<void(ExprPtr&)> rule) {
  check_stack();
  if (expr->kind == Kind::inline_function) {
    infer_parameters(expr->as<InlineFunction>().parameters);
  } else if (expr->kind == Kind::stage) {
    expr->as<Stage>().document->facts = facts_of_nodes(NodeKind::document, one);
  } else if (expr->kind == Kind::count_clause) {
    infer_bindings(*expr);
  }
  for (std::size_t i = 0; i < expr->operands.size(); ++i) {
    rewrite(expr->operands[i], rule);
    if (i == 0) {
      infer_bindings(*expr);
    }
  }
  if (expr->kind == Kind::group_by_clause) {
    infer_groups(expr->as<GroupByClause>());
  }
  infer_node(*expr);
  rule(expr);
}

}  // namespace

void infer_node(Expr& expr) {
  expr.facts = value_facts(expr);
  expr.facts.effects = effects_of(expr);
}

void rewrite_bottom_up(Program& program, Callback<void(ExprPtr&)> rule) {
  for (GlobalVariable& global : program.globals) {
    if (global.value) {
      rewrite(global.value, rule);
    }
    if (global.value && !global.external) {
      global.facts =
          global.type ? narrowed(global.value->facts, *global.type) : global.value->facts;
    }
  }
  for (FunctionDeclaration& function : program.functions) {
    rewrite(function.body, rule);
  }
  rewrite(program.body, rule);
}

void infer(Program& program) {
  for (GlobalVariable& global : program.globals) {
    global.facts = global.type ? facts_of(*global.type) : Facts();
  }
  for (FunctionDeclaration& function : program.functions) {
    infer_parameters(function.parameters);
    function.facts = facts_of(function.result);
  }
  const auto keep = [](ExprPtr& /*expr*/) {};
  rewrite_bottom_up(program, keep);
  if (!program.functions.empty()) {
    spread_effects(program);
    rewrite_bottom_up(program, keep);
  }
}

Reach reach_from(const Variable& start, const Expr& expr) {
  check_stack();
  switch (expr.kind) {
    case Kind::variable:
      return referenced_variable(expr) == &start ? Reach::subtree : Reach::anywhere;
    case Kind::step:
      return std::max(reach_from(start, expr[0]),
                      expr.as<Step>().axis <= Axis::self ? Reach::subtree : Reach::tree);
    case Kind::root: return std::max(reach_from(start, expr[0]), Reach::tree);
    case Kind::path:
      return std::max(reach_from(start, expr[0]),
                      reach_from(*expr.as<Focused>().focus.item, expr[1]));
    case Kind::union_: return std::max(reach_from(start, expr[0]), reach_from(start, expr[1]));
    case Kind::filter:
    case Kind::join:
    case Kind::intersect:
    case Kind::except:
    case Kind::document_order:
    case Kind::nth_child:
    case Kind::indexed:
    case Kind::invariant: return reach_from(start, expr[0]);
    default: return Reach::anywhere;
  }
}

bool needs_no_sort(const Focused& path) {
  const Facts& left = path[0].facts;
  const Facts& right = path[1].facts;
  if (!right.is_nodes()) {
    return right.is_atomics();
  }
  return right.ordered &&
         (left.at_most_one() || (left.ordered && left.disjoint &&
                                 reach_from(*path.focus.item, path[1]) == Reach::subtree));
}

bool is_positional(const Focused& filter) {
  return counts_items(filter) || may_be_numeric(filter[1].facts);
}

bool is_repeatable(const Expr& expr) {
  const Facts& facts = expr.facts;
  return !facts.has(Effects::observable | Effects::updates) &&
         (!facts.has(Effects::new_nodes) ||
          (facts.is_atomics() && !facts.has(Effects::shows_identity)));
}

}  // namespace pando::ast
