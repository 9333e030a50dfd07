#include "xquery/eval/plan.hpp"

#include <algorithm>

#include "xquery/compile/navigation.hpp"
#include "xquery/compile/normalize.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/view_sites.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {
namespace {

const Procedure& lower_body(Plan& plan, const ast::Expr& body) {
  Procedure& procedure = plan.procedures.emplace_back();
  Lowering::lower_into(procedure, plan, body, {});
  return procedure;
}

void lower(Plan& plan) {
  const ast::Program& program = plan.program();
  // Everything is declared before anything is lowered, since any body may use any of them.
  for (const ast::GlobalVariable& global : program.globals) {
    plan.global_ids[&global] = GlobalId{static_cast<std::uint32_t>(plan.globals.size())};
    plan.globals.push_back({&global});
  }
  for (const ast::FunctionDeclaration& function : program.functions) {
    Procedure& procedure = plan.procedures.emplace_back();
    procedure.name = function.name;
    procedure.updating = function.updating;
    declare(procedure, function.parameters, function.result);
    plan.functions[&function] = &procedure;
  }

  for (Plan::Global& global : plan.globals) {
    if (global.declaration->value) {
      global.initializer = &lower_body(plan, *global.declaration->value);
    }
  }
  for (const ast::FunctionDeclaration& function : program.functions) {
    Lowering::lower_into(*plan.functions[&function], plan, *function.body, function.parameters);
  }
  plan.main = &lower_body(plan, *program.body);
}

}  // namespace

bool Plan::is_optimized() const {
  return std::ranges::find(text.disabled_rewrites, "all") == text.disabled_rewrites.end();
}

std::shared_ptr<const Plan> make_plan(QueryText text, const ModuleLoader& loader) {
  auto plan = std::make_shared<Plan>();
  plan->text = std::move(text);
  plan->loader = loader;
  plan->source = analyze(plan->text, loader);
  plan->source.program->distributed = plan->text.distributed;
  ast::normalize(*plan->source.program);
  ast::plan_navigation(*plan->source.program, plan->text.climbs_edges);
  if (plan->text.viewed && plan->is_optimized()) {
    plan->sites = ast::use_views(*plan->source.program, *plan->text.viewed);
  }
  ast::optimize(*plan->source.program, plan->text.disabled_rewrites);
  lower(*plan);
  return plan;
}

}  // namespace pando::eval
