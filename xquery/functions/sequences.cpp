// Functions on sequences (Functions and Operators 14.1 to 14.3, and fn:count).

#include <algorithm>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/hash_index.hpp"

namespace pando {
namespace {

Sequence count(Call& call) {
  return integer_item(call[0].size());
}

Sequence empty(Call& call) {
  return Item::boolean(call[0].empty());
}

Sequence exists(Call& call) {
  return Item::boolean(!call[0].empty());
}

Sequence head(Call& call) {
  return call[0].front();
}

Sequence tail(Call& call) {
  return call[0].slice(1);
}

Sequence subsequence(Call& call) {
  const Selection selection = selection_of(call);
  return call[0].slice(selection.first, selection.count);
}

Sequence insert_before(Call& call) {
  const auto index =
      static_cast<std::size_t>(std::max<std::int64_t>(saturated_integer(call.item(1)), 1) - 1);
  Sequence result = call[0].slice(0, index);
  result.append(call[2]);
  result.append(call[0].slice(index));
  return result;
}

Sequence remove(Call& call) {
  const std::int64_t position = saturated_integer(call.item(1));
  if (position < 1) {
    return std::move(call[0]);
  }
  Sequence result = call[0].slice(0, static_cast<std::size_t>(position - 1));
  result.append(call[0].slice(static_cast<std::size_t>(position)));
  return result;
}

Sequence reverse(Call& call) {
  std::ranges::reverse(call[0].edit());
  return std::move(call[0]);
}

Sequence unordered(Call& call) {
  return std::move(call[0]);
}

Sequence distinct_values(Call& call) {
  const CollationArgument collation(call, 1);
  const CompareRules rules = collation.rules();
  Sequence distinct;
  HashIndex index;
  for (const Item& value : call[0]) {
    call.poll();
    const std::size_t hash = equivalence_hash(value, rules);
    const auto is_same = [&](std::size_t seen) { return equivalent(distinct[seen], value, rules); };
    if (index.find(hash, is_same) == HashIndex::absent) {
      index.add(hash, distinct.size());
      distinct.push_back(value);
    }
  }
  return distinct;
}

Sequence positions_of(Call& call) {
  const CollationArgument collation(call, 2);
  const Item& wanted = call.item(1);
  Sequence positions;
  for (std::size_t i = 0; i < call[0].size() && !is_nan(wanted); ++i) {
    if (equivalent(call[0][i], wanted, collation.rules())) {
      positions.push_back(integer_item(i + 1));
    }
  }
  return positions;
}

Sequence zero_or_one(Call& call) {
  if (call[0].size() > 1) {
    raise("FORG0003", "fn:zero-or-one was given {}", describe(call[0]));
  }
  return std::move(call[0]);
}

Sequence one_or_more(Call& call) {
  if (call[0].empty()) {
    raise("FORG0004", "fn:one-or-more was given {}", describe(call[0]));
  }
  return std::move(call[0]);
}

Sequence exactly_one(Call& call) {
  if (call[0].size() != 1) {
    raise("FORG0005", "fn:exactly-one was given {}", describe(call[0]));
  }
  return std::move(call[0]);
}

constexpr Builtin functions[] = {
    {"fn:count(item()*) as xs:integer", count},
    {"fn:empty(item()*) as xs:boolean", empty},
    {"fn:exists(item()*) as xs:boolean", exists},
    {"fn:head(item()*) as item()?", head},
    {"fn:tail(item()*) as item()*", tail},
    {"fn:subsequence(item()*, xs:double[, xs:double]) as item()*", subsequence},
    {"fn:insert-before(item()*, xs:integer, item()*) as item()*", insert_before},
    {"fn:remove(item()*, xs:integer) as item()*", remove},
    {"fn:reverse(item()*) as item()*", reverse},
    {"fn:unordered(item()*) as item()*", unordered},
    {"fn:distinct-values(xs:anyAtomicType*[, xs:string]) as xs:anyAtomicType*", distinct_values},
    {"fn:index-of(xs:anyAtomicType*, xs:anyAtomicType[, xs:string]) as xs:integer*", positions_of},
    {"fn:zero-or-one(item()*) as item()?", zero_or_one},
    {"fn:one-or-more(item()*) as item()+", one_or_more},
    {"fn:exactly-one(item()*) as item()", exactly_one},
};

}  // namespace

Family sequence_functions() {
  return functions;
}

}  // namespace pando
