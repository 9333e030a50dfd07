#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Whether it tells the replicas of a node apart, or goes from one to another.
bool needs_places(const Expr& expr);

/// Fills in the `navigation` of a normalized program. With `climbs_edges`:
///
///   $n/parent::a  ->  ax:placed($n)/parent::a
void plan_navigation(Program& program, bool climbs_edges);

}  // namespace pando::ast
