#include "xquery/eval/step_matcher.hpp"

#include "xquery/eval/dynamic_context.hpp"

namespace pando::eval {
namespace {

/// A name without a namespace finds nothing in a document that has that name only in its default
/// namespace. That is right, and is the commonest surprise in the language.
void hint_at_namespace(Context& context, const NodeTest& test, const NodeTable& table) {
  if (test.kind != NodeKind::element || test.name.uri != "" || !test.name.local || !table.named()) {
    return;
  }
  for (const QName& name : table.names().entries()) {
    if (name.local() == *test.name.local && name.prefix().empty() && !name.uri().empty()) {
      context.dynamic().hint(fmt::format(
          "hint: '{0}' is in the namespace {1}; write *:{0}, or give --ns p={1} and write p:{0}",
          name.local(), name.uri()));
      return;
    }
  }
}

}  // namespace

void StepMatcher::resolve(Context& context, ResolvedTest& resolved, const NodeTable& table) const {
  const bool attributes = step_.axis == ast::Axis::attribute;
  resolved = {table.serial(), TagFilter::resolve(step_.test, attributes, table.names())};
  if (resolved.filter.passes_nothing() && table.has_namespaces()) {
    hint_at_namespace(context, step_.test, table);
  }
}

void StepMatcher::reject(Context& context, const Item& item) const {
  context.blame(step_);
  raise(step_.after_slash ? "XPTY0019" : "XPTY0020", "a step must start at a node, not at {}",
        describe(item));
}

}  // namespace pando::eval
