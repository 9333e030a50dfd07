#include "index/views/execution.hpp"

#include <algorithm>

#include "index/views/join.hpp"
#include "index/views/navigator.hpp"
#include "index/views/reading.hpp"

namespace pando::views {
namespace {

/// The selections of a plan, as a test of the tuples that its view has.
Interest interest_of(const Plan& plan, const Scan& scan, const JoinedPattern& view) {
  std::vector<std::pair<std::size_t, const Selection*>> tests;
  for (const Selection& selection : plan.selections) {
    const Aspect needed = selection.in_subtree ? Aspect::subtree : Aspect::value;
    std::size_t column = 0;
    while (scan.slots.at(column) != selection.slot || view.columns.at(column).aspect < needed) {
      ++column;
    }
    tests.emplace_back(column, &selection);
  }
  const auto passes_all = [tests](Tuple tuple) {
    return std::ranges::all_of(tests, [tuple](const auto& test) {
      const Cell& cell = tuple[test.first];
      return passes(test.second->test, cell.value, test.second->in_subtree ? cell.subtree : Node());
    });
  };
  return tests.empty() ? Interest{scan.with_subtrees} : Interest{scan.with_subtrees, passes_all};
}

/// From the columns of a view to the slots of a plan.
Tuples in_slots(const Plan& plan, const Scan& scan, const Tuples& stored) {
  Tuples tuples(plan.output.size());
  tuples.share(stored);
  tuples.cells.reserve(stored.size() * tuples.width);
  for (std::size_t i = 0; i < stored.size(); ++i) {
    tuples.cells.resize(tuples.cells.size() + tuples.width);
    const std::span<Cell> tuple = std::span(tuples.cells).last(tuples.width);
    bool fits = true;
    for (std::size_t column = 0; column < stored.width; ++column) {
      if (const std::optional<Slot> slot = scan.slots[column]) {
        fits = fits && fill(tuple[*slot], stored[i][column]);
      }
    }
    if (!fits) {
      tuples.drop_last();
    }
  }
  return tuples;
}

/// Drops the tuples that fail a condition, and those that repeat the one before in all that is
/// kept.
void project(const Plan& plan, Tuples& tuples) {
  std::vector<Slot> kept;
  for (Slot slot = 0; slot < plan.output.size(); ++slot) {
    kept.insert(kept.end(), plan.output[slot] ? 1 : 0, slot);
  }
  std::size_t size = 0;
  for (std::size_t i = 0; i < tuples.size(); ++i) {
    const Tuple tuple = tuples[i];
    const auto holds = [tuple](const Condition& it) { return it.holds(tuple, tuple); };
    if (std::ranges::all_of(plan.conditions, holds) &&
        (size == 0 || !agree(tuple, tuples[size - 1], kept)) && size++ != i) {
      std::ranges::copy(tuple, &tuples.cells[(size - 1) * tuples.width]);
    }
  }
  tuples.cells.resize(size * tuples.width);
}

}  // namespace

bool Execution::run(const Plan& plan, TuplesSink sink) {
  if (plan.site != host_.id()) {
    return run_elsewhere(plan, sink);
  }
  return plan.scan ? run_scan(plan, *plan.scan, sink) : run_join(plan, sink);
}

void Execution::serve(const Plan& plan, BatchSink sink) {
  PageWriter writer(plan.output);
  const bool is_whole = run(plan, [&](const Tuples& tuples) {
    bool more = true;
    for (std::size_t i = 0; more && i < tuples.size(); ++i) {
      more = !writer.add(tuples[i]) || sink(writer.take().bytes);
    }
    return more;
  });
  if (is_whole && !writer.empty()) {
    sink(writer.take().bytes);
  }
}

bool Execution::run_elsewhere(const Plan& plan, TuplesSink sink) {
  bool more = true;
  host_.delegate(plan, documents_,
                 [&](std::string_view page) { return more = sink(read_page(page, names_)); });
  return more;
}

bool Execution::run_scan(const Plan& plan, const Scan& scan, TuplesSink sink) {
  const std::optional<Definition> definition =
      find_definition(host_.store().snapshot().records(), scan.view);
  if (!definition) {
    throw PassedOver("the view has been dropped");
  }
  std::vector<Navigator> navigators(plan.navigations.begin(), plan.navigations.end());
  const auto pass_on = [&](const Tuples& stored) {
    Tuples tuples = in_slots(plan, scan, stored);
    for (Navigator& navigate : navigators) {
      tuples = navigate(tuples);
    }
    project(plan, tuples);
    return tuples.cells.empty() || sink(tuples);
  };
  const View& view = definition->view;
  return read_passages(host_, view, passages_for(host_, view, scan, documents_), names_,
                       interest_of(plan, scan, view.pattern), pass_on);
}

bool Execution::run_join(const Plan& plan, TuplesSink sink) {
  const Plan& streamed = plan.inputs.at(0);
  const Plan& held = plan.inputs.at(1);
  Tuples right(plan.output.size());
  run(held, [&right](const Tuples& tuples) {
    right.append(tuples);
    return true;
  });
  if (right.cells.empty()) {
    return true;
  }
  const Join join(std::move(right), streamed.output, held.output, plan.conditions);
  return run(streamed, [&](const Tuples& left) {
    return join.probe(left, [&](const Tuples& joined) {
      check_interrupt(host_.settings());
      return sink(joined);
    });
  });
}

}  // namespace pando::views
