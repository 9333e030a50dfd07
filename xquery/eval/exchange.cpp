// The operator that runs a stage on every document of a collection, and merges the results in name
// order: on other peers, on several threads, or plainly.

#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/ordered_tasks.hpp"
#include "xquery/eval/stage.hpp"
#include "xquery/formats/item_codec.hpp"

namespace pando::eval {
namespace {

using Names = std::vector<std::string>;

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

class Exchange final : public Operator {
public:
  Exchange(Lowering& lowering, const ast::Expr& expr)
      : Exchange(lowering, expr.as<ast::Stage>(), variables_of(expr.as<ast::Stage>())) {}

  bool push(Frame& frame, ItemSink sink) const override {
    Context& context = frame.context;
    const Names& names = documents(frame);
    std::vector<Sequence> bindings;
    for (const Slot slot : variables_) {
      bindings.push_back(frame[slot]);
    }
    const bool apart = !names.empty() && may_run_apart(context, bindings);
    if (apart && context.dynamic().source().distributed() && is_worth_shipping()) {
      if (std::optional<std::string> encoded = code_.encode(context, bindings)) {
        return ship(context, names, {code_.source().id, std::move(*encoded)}, sink);
      }
    }
    if (apart && names.size() > 1) {
      return spread(context, names, bindings, sink);
    }
    return std::ranges::all_of(names, [&](const std::string& name) {
      blame(frame);
      return code_.push(context, bindings, context.dynamic().document(name), sink);
    });
  }

private:
  Exchange(Lowering& lowering, const ast::Stage& stage,
           const std::vector<const ast::Variable*>& variables)
      : Operator(stage), variables_(lowering.slots(variables)), code_(lowering, stage, variables) {
    if (stage.operands.size() > 1) {
      static const SequenceType type = SequenceType::of(Type::string, Occurrence::optional);
      uri_ = lowering.converted(stage[0], type, {"the argument of fn:collection()"});
    }
  }

  const Names& documents(Frame& frame) const {
    const Item uri = uri_ ? uri_->first(frame) : Item();
    blame(frame);
    return frame.context.dynamic().collection(uri ? std::optional(uri.as_text()) : std::nullopt,
                                              expr().statics->base_uri);
  }

  /// Computes the globals that the stage may read, since no other thread may. A function item could
  /// read any, and a global that fails must fail only where it is used.
  bool may_run_apart(Context& context, std::span<const Sequence> bindings) const {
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

  /// A stage that gives just its documents would only tell the asker to fetch them all.
  bool is_worth_shipping() const {
    return code_.source().by_value || code_.source().body().kind != ast::Kind::variable;
  }

  static bool ship(Context& context, const Names& names, const StageRequest& request,
                   ItemSink sink) {
    DynamicContext& dynamic = context.dynamic();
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

  bool spread(Context& outer, const Names& names, std::span<const Sequence> bindings,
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

  void gather(Context& context, std::span<const Sequence> bindings, const std::string& name,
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

  OperatorPtr uri_;
  std::vector<Slot> variables_;
  StageCode code_;
};

}  // namespace

OperatorPtr lower_stage(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Exchange>(lowering, expr);
}

}  // namespace pando::eval
