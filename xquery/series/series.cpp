#include "xquery/series/series.hpp"

#include <algorithm>

#include "xquery/eval/conversion.hpp"
#include "xquery/model/error.hpp"
#include "xquery/series/computation.hpp"
#include "xquery/series/xml_form.hpp"

namespace pando::series {

Series::Handle Series::of(std::shared_ptr<const Track> track) {
  const Ref<Series> series = make_ref<Series>();
  series->form = track->outline().form;
  series->track = std::move(track);
  return series;
}

Series::Handle Series::derived(Step step, std::vector<Handle> inputs, Item function) {
  const Ref<Series> series = make_ref<Series>();
  for (const Handle& input : inputs) {
    series->form = std::max(series->form, input->form);
  }
  if (step.op == Op::resample) {
    series->form =
        step.period.is_whole_days() ? TimeForm::date : std::max(series->form, TimeForm::local);
  }
  series->step = std::move(step);
  series->inputs = std::move(inputs);
  series->function = std::move(function);
  return series;
}

Series::Handle Series::from(const Item& item) {
  if (item.is_node()) {
    return of(read_xml_form(item.as_node()));
  }
  const auto* const series =
      item.type() == Type::function ? dynamic_cast<const Series*>(&item.as<Function>()) : nullptr;
  if (series == nullptr) {
    raise("XPTY0004", "{} is neither a series nor the XML form of one{}", describe(item),
          is_text(item.type()) ? ": ts:series() opens one by its name" : "");
  }
  return Handle(series);
}

QName Series::name() const {
  return {ns::series, "series", "ts"};
}

const Signature& Series::signature() const {
  static const Signature signature{{SequenceType::of(Type::any_atomic)},
                                   SequenceType::of(Type::double_, Occurrence::optional)};
  return signature;
}

Sequence Series::call(Context& context, std::span<Sequence> arguments) const {
  eval::convert(arguments[0], signature().parameters[0], {"the time that a series is asked for"});
  const Time time = stamp_of(arguments[0].front()).time;
  const Handle point = derived({.op = Op::slice, .span = {time, time + Time(1)}}, {Handle(this)});
  return item_of(aggregate_of(context, *point, Aggregate::first));
}

Item item_of(double value) {
  return is_absent(value) ? Item() : Item::double_(is_known(value) ? value : NAN);
}

}  // namespace pando::series
