#pragma once

#include "xquery/compile/forms.hpp"

/// Tree patterns from paths, predicates and FLWOR expressions. A pattern is a necessary condition:
/// whatever it cannot express, it leaves out.
namespace pando::ast {

/// What a document must match for a stage to give anything.
PatternPlan patterns_of(const Stage& stage);
/// The same, for it to give anything that one probe of this join over it finds.
PatternPlan patterns_of(const Stage& stage, const Join& join);
/// What an item must match to pass a filter: one pattern, whose root is the item.
PatternPlan patterns_of(const Focused& filter, TreePattern known = {});

}  // namespace pando::ast
