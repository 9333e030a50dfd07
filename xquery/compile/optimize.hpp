#pragma once

#include <span>
#include <string>

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Infers the facts of a normalized program and applies the rewrites, but for those named in
/// `disabled`. "all" disables every one, and leaves the evaluator no facts to rely on: that plain
/// evaluation is the oracle for the rest.
void optimize(Program& program, std::span<const std::string> disabled);

/// The names that `disabled` may hold, but for "all".
std::vector<std::string_view> rewrite_names();
/// Throws std::invalid_argument, which lists the known names, for any other.
void check_rewrite_names(std::span<const std::string> names);

// The rewrites, in the order in which they run. Each says in its own file what it does.
void project_documents(Program& program);
void inline_functions(Program& program);
void merge_flwors(Program& program);
void inline_lets(Program& program);
void fold_constants(Program& program);
void push_down_conditions(Program& program);
void fuse_steps(Program& program);
void scan_descendants(Program& program);
void share_roots(Program& program);
void plan_joins(Program& program);
void hoist_invariants(Program& program);
void broadcast_values(Program& program);
void plan_stages(Program& program);
void plan_indexes(Program& program);

}  // namespace pando::ast
