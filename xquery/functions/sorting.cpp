// fn:sort and array:sort (Functions and Operators 16.2.6 and 17.3.17).

#include <algorithm>
#include <numeric>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/charged_vector.hpp"
#include "xquery/model/collation.hpp"

namespace pando {
namespace {

/// NaN comes first. Values that have no order, such as QNames, may still be equal.
std::weak_ordering order_key_values(const Item& left, const Item& right, CompareRules rules) {
  if (left.is_small_integer() && right.is_small_integer()) {
    return left.as_integer() <=> right.as_integer();
  }
  if (is_text(left.type()) && is_text(right.type())) {
    return compare_text(left.as_text(), right.as_text(), rules.collation);
  }
  if (!is_numeric(left.type()) && equivalent(left, right, rules)) {
    return std::weak_ordering::equivalent;
  }
  const std::partial_ordering order = order_values(left, right, rules);
  if (order == std::partial_ordering::unordered) {
    return is_nan(right) <=> is_nan(left);
  }
  return (order > 0) <=> (order < 0);
}

bool key_precedes(const Sequence& left, const Sequence& right, CompareRules rules) {
  for (std::size_t i = 0; i < std::min(left.size(), right.size()); ++i) {
    if (const std::weak_ordering order = order_key_values(left[i], right[i], rules); order != 0) {
      return order < 0;
    }
  }
  return left.size() < right.size();
}

/// The indexes of `values` in stable order of their keys, under the call's collation and function.
template <class Values>
ChargedVector<std::size_t> sorted_indexes(const Call& call, const Values& values) {
  const CollationArgument collation(call, 1);
  ChargedVector<Sequence> keys;
  keys.reserve(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    call.poll();
    keys.push_back(call.arity() > 2 ? function_argument(call, 2)(call.context, values[i])
                                    : atomize(Sequence(values[i])));
  }
  ChargedVector<std::size_t> indexes(values.size());
  std::iota(indexes.begin(), indexes.end(), 0);
  std::stable_sort(indexes.begin(), indexes.end(), [&](std::size_t left, std::size_t right) {
    call.poll();
    return key_precedes(keys[left], keys[right], collation.rules());
  });
  return indexes;
}

Sequence sort_items(Call& call) {
  Sequence sorted;
  sorted.reserve(call[0].size());
  for (const std::size_t index : sorted_indexes(call, call[0])) {
    sorted.push_back(call[0][index]);
  }
  return sorted;
}

Sequence sort_members(Call& call) {
  const auto& array = call.item(0).as<Array>();
  std::vector<Sequence> sorted;
  sorted.reserve(array.size());
  for (const std::size_t index : sorted_indexes(call, array)) {
    sorted.push_back(array[index]);
  }
  return make_array(std::move(sorted));
}

constexpr Builtin functions[] = {
    {"fn:sort(item()*[, xs:string?]) as item()*", sort_items},
    {"fn:sort(item()*, xs:string?, function(item()) as xs:anyAtomicType*) as item()*", sort_items,
     Uses::functions},
    {"array:sort(array(*)[, xs:string?]) as array(*)", sort_members},
    {"array:sort(array(*), xs:string?, function(item()*) as xs:anyAtomicType*) as array(*)",
     sort_members, Uses::functions},
};

}  // namespace

Family sorting_functions() {
  return functions;
}

}  // namespace pando
