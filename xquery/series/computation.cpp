#include "xquery/series/computation.hpp"

#include <algorithm>
#include <unordered_map>

#include "xquery/eval/context.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/ordered_tasks.hpp"
#include "xquery/eval/portable_function.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/series/encoding.hpp"
#include "xquery/series/evaluator.hpp"

namespace pando::series {
namespace {

constexpr std::size_t most_steps = 10'000;

/// What a task gives: one or the other.
struct Outcome {
  Points points;
  Partial partial;
};

using OutcomeSink = Callback<bool(const Outcome&)>;

std::string encode(const Job& job, const Outcome& outcome) {
  const auto& [count, value, spread] = outcome.partial;
  const std::uint64_t fields[] = {count, std::bit_cast<std::uint64_t>(value),
                                  std::bit_cast<std::uint64_t>(spread)};
  return job.aggregate ? Packer().numbers(fields).take() : encode(outcome.points);
}

Outcome decode(const Job& job, std::string_view bytes) {
  if (!job.aggregate) {
    return {decode_points(bytes)};
  }
  Unpacker in(bytes);
  in.array(3);
  return {{},
          {in.number(), std::bit_cast<double>(in.number()), std::bit_cast<double>(in.number())}};
}

/// A job, with what its steps refer to.
class Computation {
public:
  Computation(Context& context, const Series& series, std::optional<Aggregate> aggregate)
      : context_(context), job_{.aggregate = aggregate} {
    std::unordered_map<const void*, std::uint32_t> numbers;
    add(series, numbers);
  }

  Computation(Context& context, Job job) : context_(context), job_(std::move(job)) {
    for (const std::string& name : job_.tracks) {
      tracks_.push_back(context.dynamic().source().track(name));
    }
    for (const std::string& function : job_.functions) {
      functions_.push_back(eval::import_function(context, function));
    }
  }

  bool run(OutcomeSink sink) {
    const Schedule schedule(job_, tracks_);
    const std::vector<Task> tasks = schedule.tasks();
    Source& source = context_.dynamic().source();
    if (!source.distributed() || !is_worth_sending()) {
      return run_here(schedule, tasks, true, sink);
    }
    bool more = true;
    source.derive(job_, tasks,
                  [&](std::string_view bytes) { return more = sink(decode(job_, bytes)); });
    return more;
  }

  void serve(std::span<const Task> tasks, BatchSink sink) const {
    run_here(Schedule(job_, tracks_), tasks, false,
             [&](const Outcome& outcome) { return sink(encode(job_, outcome)); });
  }

private:
  std::uint32_t add(const Series& series, std::unordered_map<const void*, std::uint32_t>& numbers) {
    check_stack();
    const void* const identity =
        series.track ? static_cast<const void*>(series.track.get()) : &series;
    if (const auto known = numbers.find(identity); known != numbers.end()) {
      return known->second;
    }
    Step step = series.step;
    for (const Series::Handle& input : series.inputs) {
      step.inputs.push_back(add(*input, numbers));
    }
    if (series.track) {
      step.source = static_cast<std::uint32_t>(tracks_.size());
      job_.tracks.push_back(tracks_.emplace_back(series.track)->name());
    } else if (series.function) {
      step.source = static_cast<std::uint32_t>(functions_.size());
      job_.functions.push_back(
          eval::export_function(context_, functions_.emplace_back(series.function)).value_or(""));
    }
    if (job_.steps.size() == most_steps) {
      raise("XPDY0130", "an expression over series has more than {} operators", most_steps);
    }
    job_.steps.push_back(std::move(step));
    return numbers[identity] = static_cast<std::uint32_t>(job_.steps.size() - 1);
  }

  /// Whether other threads and peers can call its functions.
  bool may_run_apart() const {
    return !context_.in_stage && std::ranges::count(job_.functions, "") == 0;
  }

  /// Points that are wanted as they are stored are fetched, which any peer that has them can serve.
  bool is_worth_sending() const {
    const auto computes = [](const Step& it) { return it.op != Op::read && it.op != Op::slice; };
    const auto has_points = [](const auto& track) { return track->outline().length > 0; };
    return may_run_apart() && std::ranges::count(job_.tracks, "") == 0 &&
           std::ranges::any_of(tracks_, has_points) &&
           (job_.aggregate || std::ranges::any_of(job_.steps, computes));
  }

  bool run_here(const Schedule& schedule, std::span<const Task> tasks, bool reads_on,
                OutcomeSink sink) const {
    const auto perform = [&](Context& context, const Task& task) {
      Points points = Evaluator(context, schedule, functions_, reads_on).run(task.span);
      return job_.aggregate ? Outcome{{}, Partial::of(*job_.aggregate, points.values)}
                            : Outcome{std::move(points)};
    };
    DynamicContext& dynamic = context_.dynamic();
    if (tasks.size() == 1 || dynamic.threads() == 1 || !may_run_apart()) {
      return std::ranges::all_of(tasks,
                                 [&](const Task& it) { return sink(perform(context_, it)); });
    }
    std::vector<Outcome> outcomes(tasks.size());
    const auto work = [&](unsigned /*thread*/, std::size_t index, Sequence& done) {
      Context own(context_.run());
      own.in_stage = true;
      own.locating_errors([&] { outcomes[index] = perform(own, tasks[index]); });
      done.push_back(Item::boolean(true));
    };
    auto next = outcomes.begin();
    return eval::run_in_order(
        tasks.size(), dynamic.threads(), dynamic.budget(), work,
        [&](const Item& /*done*/) { return sink(std::exchange(*next++, {})); });
  }

  Context& context_;
  Job job_;
  Tracks tracks_;
  std::vector<Item> functions_;
};

}  // namespace

bool for_each_stretch(Context& context, const Series& series, Callback<bool(const Points&)> sink) {
  return Computation(context, series, std::nullopt).run([sink](const Outcome& outcome) {
    return sink(outcome.points);
  });
}

double aggregate_of(Context& context, const Series& series, Aggregate aggregate) {
  Partial total;
  Computation(context, series, aggregate).run([&](const Outcome& outcome) {
    total.add(aggregate, outcome.partial);
    return aggregate != Aggregate::first || total.count == 0;
  });
  return total.result(aggregate);
}

void serve(Context& context, const Job& job, std::span<const Task> tasks, BatchSink sink) {
  Computation(context, job).serve(tasks, sink);
}

}  // namespace pando::series
