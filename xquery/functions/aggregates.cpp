// fn:sum, fn:avg, fn:min and fn:max (Functions and Operators 14.4).

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/accumulators.hpp"

namespace pando {
namespace {

template <class Accumulator>
Accumulator accumulate(const Call& call, Accumulator accumulator) {
  for (const Item& value : call[0]) {
    call.poll();
    accumulator.add(value);
  }
  return accumulator;
}

Sequence sum(Call& call) {
  if (call[0].empty()) {
    return call.arity() > 1 ? call.item(1) : Item::integer(0);
  }
  return accumulate(call, Sum(call.timezone())).total();
}

Sequence average(Call& call) {
  return accumulate(call, Sum(call.timezone())).average();
}

template <bool greatest>
Sequence extreme(Call& call) {
  const CollationArgument collation(call, 1);
  return accumulate(call, Extreme(greatest, collation.rules())).result();
}

constexpr Builtin functions[] = {
    {"fn:sum(xs:anyAtomicType*) as xs:anyAtomicType", sum},
    {"fn:sum(xs:anyAtomicType*, xs:anyAtomicType?) as xs:anyAtomicType?", sum},
    {"fn:avg(xs:anyAtomicType*) as xs:anyAtomicType?", average},
    {"fn:min(xs:anyAtomicType*[, xs:string]) as xs:anyAtomicType?", extreme<false>},
    {"fn:max(xs:anyAtomicType*[, xs:string]) as xs:anyAtomicType?", extreme<true>},
};

}  // namespace

Family aggregate_functions() {
  return functions;
}

}  // namespace pando
