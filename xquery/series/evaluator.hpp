#pragma once

#include "xquery/model/item.hpp"
#include "xquery/series/schedule.hpp"

namespace pando {
class Context;
}

namespace pando::series {

/// Computes one task. All steps run on its points while those are in the processor's cache.
class Evaluator {
public:
  /// `reads_on` says that the tasks after this one will run here too.
  Evaluator(Context& context, const Schedule& schedule, std::span<const Item> functions,
            bool reads_on)
      : context_(context),
        schedule_(schedule),
        functions_(functions),
        reads_on_(reads_on),
        memos_(schedule.forecasts.size()) {}

  Points run(Span span) && { return read(memos_.size() - 1, {span}); }

private:
  /// The points in a span, after `lead` earlier ones; or after all, if there are fewer.
  struct Demand {
    Span span;
    std::size_t lead = 0;
  };

  struct Memo {
    /// The last result of a step that is used more than once.
    std::optional<Demand> demand;
    Points points;
    /// What the last look-back came to, for a step that must try it out.
    std::size_t input_lead = 0;
  };

  Points read(std::size_t index, Demand demand);
  Points compute(std::size_t index, Demand demand);
  Points map(const Step& step, Demand demand);
  Points slide(const Step& step, Demand demand);
  Points slice(const Step& step, Demand demand);
  /// For a step whose look-back depends on the values: doubles it until it is enough.
  Points look_back(std::size_t index, Demand demand);

  Context& context_;
  const Schedule& schedule_;
  std::span<const Item> functions_;
  bool reads_on_;
  std::vector<Memo> memos_;
};

}  // namespace pando::series
