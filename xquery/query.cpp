#include "xquery/query.hpp"

#include "xquery/compile/explain.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/eval/stage.hpp"
#include "xquery/eval/tree_writer.hpp"
#include "xquery/eval/update_list.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/series/computation.hpp"

namespace pando {

Query Query::compile(QueryText text, const ModuleLoader& loader) {
  Query query;
  query.plan_ = eval::make_plan(std::move(text), loader);
  return query;
}

const QueryText& Query::text() const {
  return plan_->text;
}

const SerializationOptions& Query::serialization() const {
  return plan_->source.serialization;
}

bool Query::updating() const {
  return plan_->program().updating;
}

const Projection& Query::projection() const {
  return plan_->program().projection;
}

const Navigation& Query::navigation() const {
  return plan_->program().navigation;
}

const std::vector<ViewSite>& Query::sites() const {
  return plan_->sites;
}

std::string Query::explain(const Outlook& outlook) const {
  return ast::explain(plan_->program(), outlook);
}

void check_interrupt(const Settings& settings) {
  if (settings.cancelled && *settings.cancelled) {
    throw Interrupted("the query was cancelled");
  }
  if (settings.deadline && std::chrono::steady_clock::now() >= *settings.deadline) {
    throw Interrupted("the query ran past its time limit");
  }
}

struct Evaluation::State {
  State(std::shared_ptr<const eval::Plan> plan, Source& source, Settings settings)
      : dynamic(source, std::move(settings)), run(std::move(plan), dynamic) {}

  /// Runs the query's body in some way, and then applies its updates.
  void evaluate(Callback<void(const eval::Procedure&, Frame&)> body) {
    const MemoryBudget::Scope scope(dynamic.budget());
    const eval::Plan& plan = run.plan();
    updates.emplace();
    Context context(run);
    context.updates = plan.program().updating ? &*updates : nullptr;
    context.locating_errors([&] {
      Frame frame(context, plan.main->slot_count);
      body(*plan.main, frame);
      context.blame(*plan.program().body);
      changes = updates->changes();
    });
  }

  DynamicContext dynamic;
  eval::Run run;
  std::optional<UpdateList> updates;
  std::vector<DocumentChange> changes;

  std::once_flag stage_prepared;
  std::vector<Sequence> stage_bindings;
  /// Each remembers what it has computed from the bindings, such as the index of a join.
  std::vector<std::unique_ptr<Context>> idle_contexts;
  std::mutex idle_mutex;
};

Evaluation::Evaluation(const Query& query, Source& source, Settings settings)
    : state_(std::make_unique<State>(query.plan_, source, std::move(settings))) {}

Evaluation::~Evaluation() = default;

void Evaluation::run(Output& output) {
  state_->evaluate([&output](const eval::Procedure& main, Frame& frame) {
    eval::TreeWriter writer;
    writer.reset(&output);
    main.emit(frame, writer);
  });
}

Sequence Evaluation::run() {
  Sequence result;
  state_->evaluate(
      [&result](const eval::Procedure& main, Frame& frame) { result = main.value(frame); });
  return result;
}

const std::vector<DocumentChange>& Evaluation::changes() const {
  return state_->changes;
}

void Evaluation::run_stage(const StageRequest& request, const std::string& document,
                           BatchSink sink) {
  State& state = *state_;
  const auto found = state.run.plan().stages.find(request.stage);
  if (found == state.run.plan().stages.end()) {
    throw Malformed("the query has no such stage");
  }
  const eval::StageCode& stage = *found->second;
  const MemoryBudget::Scope scope(state.dynamic.budget());
  std::call_once(state.stage_prepared,
                 [&] { state.stage_bindings = stage.decode(state.run, request.bindings); });
  std::unique_lock lock(state.idle_mutex);
  if (state.idle_contexts.empty()) {
    state.idle_contexts.push_back(std::make_unique<Context>(state.run));
  }
  std::unique_ptr<Context> context = std::move(state.idle_contexts.back());
  state.idle_contexts.pop_back();
  lock.unlock();
  stage.serve(*context, state.stage_bindings, document, sink);
  lock.lock();
  state.idle_contexts.push_back(std::move(context));
}

void Evaluation::derive(const series::Job& job, const std::vector<series::Task>& tasks,
                        BatchSink sink) {
  const MemoryBudget::Scope scope(state_->dynamic.budget());
  Context context(state_->run);
  context.locating_errors([&] { series::serve(context, job, tasks, sink); });
}

std::size_t Evaluation::documents_read() const {
  return state_->dynamic.documents_read();
}

}  // namespace pando
