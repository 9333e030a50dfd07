#pragma once

#include <chrono>
#include <compare>

#include "xquery/model/operators.hpp"
#include "xquery/model/sequence.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {

/// What comparing two atomic values depends on.
struct CompareRules {
  const Collation* collation = nullptr;
  std::chrono::minutes timezone{0};
};

/// A value comparison of atomic items (XQuery 3.7.1): untyped values are strings. XPTY0004 if the
/// types do not compare.
bool compare_values(Comparator comparator, const Item& left, const Item& right, CompareRules rules);

/// One pair of a general comparison (3.7.2): an untyped value is cast to suit the other.
bool compare_general(Comparator comparator, const Item& left, const Item& right, CompareRules rules,
                     const StaticContext& statics);

/// The order that `lt` and `gt` give; unordered only for NaN. XPTY0004 if there is none.
std::partial_ordering order_values(const Item& left, const Item& right, CompareRules rules);

/// Equality as fn:distinct-values, fn:deep-equal, `group by` and `switch` see it: NaN equals NaN,
/// and values of types that do not compare are distinct.
bool equivalent(const Item& left, const Item& right, CompareRules rules);
/// Equal for values that are `equivalent`, except for an xs:float past 2^24 and a decimal that only
/// rounds to it.
std::size_t equivalence_hash(const Item& value, CompareRules rules);

/// op:same-key, the equality of map keys.
bool same_key(const Item& left, const Item& right);
std::size_t key_hash(const Item& key);

inline bool is_nan(const Item& value) {
  return is_floating(value.type()) && value.as_double() != value.as_double();
}

}  // namespace pando
