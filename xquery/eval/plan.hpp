#pragma once

#include <deque>
#include <unordered_map>

#include "xquery/compile/analyze.hpp"
#include "xquery/eval/procedure.hpp"
#include "xquery/source.hpp"

namespace pando::eval {

class StageCode;

/// A query, ready to run: its tree, and the operators that point into it.
struct Plan {
  struct Global {
    const ast::GlobalVariable* declaration = nullptr;
    /// Null if it has no value of its own.
    const Procedure* initializer = nullptr;
  };

  QueryText text;
  ModuleLoader loader;
  Analyzed source;
  std::vector<ViewSite> sites;

  std::deque<Procedure> procedures;
  std::unordered_map<const ast::FunctionDeclaration*, Procedure*> functions;
  std::vector<Global> globals;
  std::unordered_map<const ast::GlobalVariable*, GlobalId> global_ids;
  std::unordered_map<StageId, const StageCode*> stages;
  const Procedure* main = nullptr;

  /// How many of each kind of cache a Context needs.
  std::uint32_t step_count = 0;
  std::uint32_t memo_count = 0;

  /// False for the plain evaluator.
  bool is_optimized() const;
  const ast::Program& program() const { return *source.program; }
};

/// Compiles a query, from its text to its operators.
std::shared_ptr<const Plan> make_plan(QueryText text, const ModuleLoader& loader);

}  // namespace pando::eval
