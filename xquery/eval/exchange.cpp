#include "xquery/eval/exchange.hpp"

#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/ordered_tasks.hpp"
#include "xquery/formats/item_codec.hpp"

namespace pando::eval {
namespace {

std::vector<const ast::Variable*> variables_of(const ast::Stage& stage) {
  std::vector<const ast::Variable*> variables = ast::free_variables(stage.body());
  std::erase(variables, stage.document);
  return variables;
}

/// An atomic value that borrows nothing from its document.
Item detached(const Item& atom) {
  const bool may_borrow = is_text(atom.type()) || is_binary(atom.type());
  return may_borrow && !atom.is_boxed() ? Item::string(atom.as_text(), atom.type()) : atom;
}

std::optional<std::string_view> text_of(const Item& uri) {
  return uri ? std::optional(uri.as_text()) : std::nullopt;
}

/// It stops once there are too many to be of use. If it fails, that is for the stage to find.
std::optional<Sequence> atoms_of(Frame& frame, const Operator& probe) {
  try {
    Sequence atoms;
    probe.push_atoms(frame, [&atoms](const Item& atom) {
      atoms.push_back(atom);
      return atoms.size() <= ast::PatternPlan::most_values;
    });
    return atoms;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// A stage that gives the very nodes only tells the asker which documents to fetch. That is known
/// already if it gives each document, or if an index has left only a few.
bool is_worth_shipping(const ast::Stage& stage, const Candidates* sifted) {
  constexpr std::size_t few = 16;
  return stage.by_value || stage.facts.is_atomics() ||
         (stage.body().kind != ast::Kind::variable &&
          (sifted == nullptr || sifted->names.size() > few));
}

bool ship(DynamicContext& dynamic, const Exchange::Names& names, const StageRequest& request,
          ItemSink sink) {
  const auto open = [&dynamic](const std::string& name) { return dynamic.document(name); };
  bool more = true;
  dynamic.source().ship(request, names, [&](std::string_view batch) {
    for (const Sequence& items : read_batch(batch, open)) {
      more = more && push_all(items, sink);
    }
    return more;
  });
  return more;
}

}  // namespace

Exchange::Exchange(Lowering& lowering, const ast::Stage& stage, const ast::PatternPlan& sieve)
    : Operator(stage),
      variables_(lowering.slots(variables_of(stage))),
      code_(lowering, stage, variables_of(stage)),
      sieve_(sieve) {
  if (stage.operands.size() > 1) {
    static const SequenceType type = SequenceType::of(Type::string, Occurrence::optional);
    uri_ = lowering.converted(stage[0], type, {"the argument of fn:collection()"});
  }
  for (const ast::PatternPlan::Probe& probe : sieve.probes) {
    probes_.push_back(lowering(*probe.expr));
  }
}

bool Exchange::push(Frame& frame, ItemSink sink) const {
  const std::optional<Candidates> found = candidates(frame);
  return push_documents(frame, found ? &*found : nullptr, sink);
}

std::optional<Candidates> Exchange::candidates(Frame& frame) const {
  // The URI is computed again if there are none.
  if (sieve_.patterns.empty() || (uri_ && expr()[0].facts.has(ast::Effects::observable))) {
    return std::nullopt;
  }
  const Item collection = uri(frame);
  const Sieve sieve{
      sieve_.bind([&](std::size_t probe) { return atoms_of(frame, *probes_[probe]); }),
      code_.source().alone};
  if (sieve.patterns.empty()) {
    return std::nullopt;
  }
  blame(frame);
  return frame.context.dynamic().candidates(text_of(collection), expr().statics->base_uri, sieve);
}

bool Exchange::push_documents(Frame& frame, const Candidates* sifted, ItemSink sink) const {
  const Names& names = sifted != nullptr ? sifted->names : all_documents(frame);
  Context& context = frame.context;
  const std::vector<Sequence> values = bindings(frame);
  const bool apart = !names.empty() && may_run_apart(context, values);
  if (apart && context.dynamic().source().distributed() &&
      is_worth_shipping(code_.source(), sifted)) {
    if (std::optional<std::string> encoded = code_.encode(context, values)) {
      return ship_around(frame, names, {code_.source().id, std::move(*encoded)}, values, sink);
    }
  }
  if (apart && names.size() > 1) {
    return spread(context, names, values, sink);
  }
  return std::ranges::all_of(names, [&](const std::string& name) {
    blame(frame);
    return code_.push(context, values, context.dynamic().document(name), sink);
  });
}

bool Exchange::ship_around(Frame& frame, const Names& names, const StageRequest& request,
                           std::span<const Sequence> bindings, ItemSink sink) const {
  DynamicContext& dynamic = frame.context.dynamic();
  const Names kept = dynamic.source().kept_here();
  if (kept.empty()) {
    return ship(dynamic, names, request, sink);
  }
  for (auto next = names.begin(); next != names.end();) {
    const auto here = std::find_if(next, names.end(), [&kept](const std::string& name) {
      return std::ranges::binary_search(kept, name);
    });
    blame(frame);
    if (here == next ? !code_.push(frame.context, bindings, dynamic.document(*here), sink)
                     : !ship(dynamic, {next, here}, request, sink)) {
      return false;
    }
    next = std::max(here, next + 1);
  }
  return true;
}

std::optional<JoinSide> Exchange::delegated(Frame& frame) const {
  const std::vector<Sequence> values = bindings(frame);
  std::optional<std::string> encoded =
      may_run_apart(frame.context, values) ? code_.encode(frame.context, values) : std::nullopt;
  if (!encoded) {
    return std::nullopt;
  }
  const std::optional<Candidates> found = candidates(frame);
  JoinSide side{{code_.source().id, std::move(*encoded)},
                found ? found->names : all_documents(frame)};
  return frame.context.dynamic().source().kept_here().empty() ? std::optional(std::move(side))
                                                              : std::nullopt;
}

Item Exchange::uri(Frame& frame) const {
  return uri_ ? uri_->first(frame) : Item();
}

const Exchange::Names& Exchange::all_documents(Frame& frame) const {
  const Item collection = uri(frame);
  blame(frame);
  return frame.context.dynamic().collection(text_of(collection), expr().statics->base_uri);
}

std::vector<Sequence> Exchange::bindings(Frame& frame) const {
  std::vector<Sequence> values;
  values.reserve(variables_.size());
  for (const Slot slot : variables_) {
    values.push_back(frame[slot]);
  }
  return values;
}

// Computes the globals that the stage may read, since no other thread may. A function item could
// read any, and a global that fails must fail only where it is used.
bool Exchange::may_run_apart(Context& context, std::span<const Sequence> bindings) const {
  const auto is_inert = [](const Sequence& value) { return !holds_any(value, Type::function); };
  try {
    return !context.in_stage && std::ranges::all_of(bindings, is_inert) &&
           std::ranges::all_of(code_.globals(), [&](GlobalId global) {
             return is_inert(context.run().global(context, global));
           });
  } catch (const Error&) {
    return false;
  }
}

bool Exchange::spread(Context& outer, const Names& names, std::span<const Sequence> bindings,
                      ItemSink sink) const {
  DynamicContext& dynamic = outer.dynamic();
  const unsigned threads = dynamic.threads();
  std::vector<std::unique_ptr<Context>> contexts(threads);
  const auto task = [&](unsigned thread, std::size_t index, Sequence& results) {
    if (!contexts[thread]) {
      contexts[thread] = std::make_unique<Context>(outer.run());
      contexts[thread]->in_stage = true;
    }
    Context& context = *contexts[thread];
    context.blame(expr());
    context.locating_errors([&] { gather(context, bindings, names[index], results); });
  };
  return run_in_order(names.size(), threads, dynamic.budget(), task, sink);
}

void Exchange::gather(Context& context, std::span<const Sequence> bindings, const std::string& name,
                      Sequence& results) const {
  const bool transient = code_.source().transient;
  const auto keep = [&](const Item& item) {
    results.push_back(transient ? detached(item) : item);
    return true;
  };
  context.dynamic().check_interrupt();
  if (transient) {
    code_.push_transient(context, bindings, name, keep);
  } else {
    code_.push(context, bindings, context.dynamic().document(name), keep);
  }
}

OperatorPtr lower_stage(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Exchange>(lowering, expr);
}

}  // namespace pando::eval
