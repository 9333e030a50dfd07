#include "xquery/eval/stage.hpp"

#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/formats/item_codec.hpp"

namespace pando::eval {
namespace {

constexpr std::size_t batch_bytes = 64 << 10;

/// Drops what may point into a document that is about to be closed. What was computed from the
/// bindings alone stays, for the next document.
void forget_document(Context& context, std::span<const Sequence> bindings) {
  const auto is_binding = [bindings](const Sequence& value) {
    return std::ranges::any_of(bindings,
                               [&value](const Sequence& bound) { return bound.identical(value); });
  };
  for (Memo& memo : context.memos()) {
    if (memo.filled && !std::ranges::all_of(memo.key, is_binding)) {
      memo = {};
    }
  }
}

}  // namespace

StageCode::StageCode(Lowering& lowering, const ast::Stage& stage,
                     std::span<const ast::Variable* const> variables)
    : stage_(stage), binding_count_(variables.size()) {
  std::vector<const ast::Variable*> frame{stage.document};
  frame.insert(frame.end(), variables.begin(), variables.end());
  Lowering::lower_into(body_, lowering.plan(), stage.body(), frame);
  for (const ast::GlobalVariable* global : ast::reachable_globals(stage.body())) {
    globals_.push_back(lowering.plan().global_ids.at(global));
  }
  lowering.plan().stages[stage.id] = this;
}

bool StageCode::push(Context& context, std::span<const Sequence> bindings, Node document,
                     ItemSink sink) const {
  Frame frame(context, body_.slot_count);
  frame.slots()[0] = document;
  std::ranges::copy(bindings, frame.slots().begin() + 1);
  return body_.push(frame, sink);
}

bool StageCode::push_transient(Context& context, std::span<const Sequence> bindings,
                               const std::string& document, ItemSink sink) const {
  const TableRef table = context.dynamic().visit(document);
  try {
    const bool more = push(context, bindings, root_of(table), sink);
    forget_document(context, bindings);
    return more;
  } catch (const Error&) {
    context.dynamic().keep(document, table);  // the error's value may lie in it
    throw;
  }
}

std::optional<std::string> StageCode::encode(Context& context,
                                             std::span<const Sequence> bindings) const {
  std::vector<Sequence> values(bindings.begin(), bindings.end());
  for (const GlobalId global : globals_) {
    values.push_back(context.run().global(context, global));
  }
  BatchWriter writer({}, true);
  for (const Sequence& value : values) {
    if (holds_any(value, Type::node) || holds_any(value, Type::function)) {
      return std::nullopt;
    }
    writer.add(value);
  }
  return writer.take();
}

std::vector<Sequence> StageCode::decode(Run& run, std::string_view encoded) const {
  const auto refuse = [](const std::string& /*document*/) -> Node {
    throw Malformed("the bindings of a stage hold a node");
  };
  std::vector<Sequence> values = read_batch(encoded, refuse);
  if (values.size() != binding_count_ + globals_.size()) {
    throw Malformed("the bindings do not fit the stage");
  }
  for (std::size_t i = 0; i < globals_.size(); ++i) {
    run.preset(globals_[i], std::move(values[binding_count_ + i]));
  }
  values.resize(binding_count_);
  return values;
}

void StageCode::serve(Context& context, std::span<const Sequence> bindings,
                      const std::string& document, BatchSink sink) const {
  BatchWriter writer(document, stage_.by_value);
  const auto flush = [&] {
    if (writer.size() == 0) {
      return true;
    }
    writer.end_sequence();
    return sink(writer.take());
  };
  const auto write = [&](const Item& item) {
    writer.add(item);
    return writer.size() < batch_bytes || flush();
  };
  context.in_stage = true;
  context.blame(stage_);
  try {
    context.locating_errors([&] { push_transient(context, bindings, document, write); });
  } catch (const Error&) {
    flush();  // the asker may need no more than what came before the error
    throw;
  }
  flush();
}

}  // namespace pando::eval
