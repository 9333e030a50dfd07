#include "xquery/eval/procedure.hpp"

#include <algorithm>

#include "xquery/eval/conversion.hpp"
#include "xquery/eval/tree_writer.hpp"
#include "xquery/model/limits.hpp"

namespace pando::eval {
namespace {

/// An item that a deep call pushes passes through a sink of every call above it, on stack that no
/// check guards and in time that grows with the depth. Past this depth, calls return values.
constexpr unsigned deepest_streaming_call = 8;

void enter(Frame& frame) {
  check_stack();
  frame.context.poll();
}

void convert_result(Context& context, const Procedure& procedure, Sequence& result) {
  context.blame(*procedure.source);
  convert(result, procedure.signature.result, Role::result(procedure.name));
}

/// Runs the pending tail call in a new frame.
template <class Run>
void run_tail_call(Context& context, Run run) {
  TailCall& call = context.tail_call;
  const Procedure& procedure = *std::exchange(call.procedure, nullptr);
  Frame frame(context, procedure.slot_count);
  std::ranges::move(call.slots, frame.slots().begin());
  context.poll();
  run(procedure, frame);
}

/// Runs tail calls until one gives a value. Each function on the way still converts that value to
/// its declared type, innermost first; one that was entered many times does so once.
Sequence finish_tail_calls(Context& context) {
  Sequence result;
  std::vector<const Procedure*> converters;
  while (context.tail_call.procedure != nullptr) {
    run_tail_call(context, [&](const Procedure& procedure, Frame& frame) {
      if (procedure.converts_result && (converters.empty() || converters.back() != &procedure)) {
        std::erase(converters, &procedure);
        converters.push_back(&procedure);
      }
      result = procedure.body->value(frame);
    });
  }
  std::for_each(converters.rbegin(), converters.rend(),
                [&](const Procedure* procedure) { convert_result(context, *procedure, result); });
  return result;
}

class StreamingCall {
public:
  explicit StreamingCall(Context& context) : context_(context) { ++context_.streaming_calls; }
  StreamingCall(const StreamingCall&) = delete;
  StreamingCall& operator=(const StreamingCall&) = delete;
  ~StreamingCall() { --context_.streaming_calls; }

private:
  Context& context_;
};

}  // namespace

Sequence Procedure::value(Frame& frame) const {
  enter(frame);
  Sequence result = body->value(frame);
  if (frame.context.tail_call.procedure != nullptr) {
    result = finish_tail_calls(frame.context);
  }
  if (converts_result) {
    convert_result(frame.context, *this, result);
  }
  return result;
}

bool Procedure::push(Frame& frame, ItemSink sink) const {
  Context& context = frame.context;
  if (converts_result || context.streaming_calls >= deepest_streaming_call) {
    return push_all(value(frame), sink);
  }
  enter(frame);
  const StreamingCall streaming(context);
  const bool more = body->push(frame, sink);
  return context.tail_call.procedure == nullptr ? more : push_all(finish_tail_calls(context), sink);
}

void Procedure::emit(Frame& frame, TreeWriter& writer) const {
  Context& context = frame.context;
  if (converts_result) {
    return writer.items(value(frame));
  }
  enter(frame);
  body->emit(frame, writer);
  while (context.tail_call.procedure != nullptr) {
    if (context.tail_call.procedure->converts_result) {
      return writer.items(finish_tail_calls(context));
    }
    run_tail_call(context, [&writer](const Procedure& callee, Frame& callee_frame) {
      callee.body->emit(callee_frame, writer);
    });
  }
}

}  // namespace pando::eval
