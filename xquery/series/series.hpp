#pragma once

#include "xquery/model/function.hpp"
#include "xquery/series/job.hpp"
#include "xquery/series/track.hpp"

namespace pando::series {

/// The item that stands for a series: an expression, of which nothing is computed until its points
/// or an aggregate are asked for. It is a function from a time to the value then.
class Series final : public Function {
public:
  using Handle = Ref<const Series>;

  static Handle of(std::shared_ptr<const Track> track);
  /// The step's `inputs` and `source` are left out.
  static Handle derived(Step step, std::vector<Handle> inputs, Item function = {});
  /// A series item, or the XML form of one. Raises XPTY0004.
  static Handle from(const Item& item);

  QName name() const override;
  const Signature& signature() const override;
  Sequence call(Context& context, std::span<Sequence> arguments) const override;

  Step step;
  std::vector<Handle> inputs;
  std::shared_ptr<const Track> track;
  Item function;
  TimeForm form{};
};

/// Nothing for `!`, and NaN for `?`.
Item item_of(double value);

}  // namespace pando::series
