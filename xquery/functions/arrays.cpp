// Functions that operate on arrays (Functions and Operators 17.3), but for sorting.

#include <algorithm>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

const Array& array_argument(const Call& call, std::size_t index = 0) {
  return call.item(index).as<Array>();
}

std::vector<Sequence> members_of(const Array& array) {
  return {array.members().begin(), array.members().end()};
}

/// The index for a position that may also be the one just past the end.
std::size_t boundary_at(const Array& array, const Item& position) {
  const bool at_end = saturated_integer(position) == static_cast<std::int64_t>(array.size() + 1);
  return at_end ? array.size() : array.index_at(position);
}

Item appended(Item array, Sequence member) {
  const std::size_t end = array.as<Array>().size();
  return Array::put(std::move(array), end, std::move(member));
}

Sequence size(Call& call) {
  return integer_item(array_argument(call).size());
}

Sequence get(Call& call) {
  return array_argument(call).at(call.item(1));
}

Sequence put(Call& call) {
  const std::size_t index = array_argument(call).index_at(call.item(1));
  return Array::put(take_item(call, 0), index, std::move(call[2]));
}

Sequence append(Call& call) {
  return appended(take_item(call, 0), std::move(call[1]));
}

Sequence subarray(Call& call) {
  const Array& array = array_argument(call);
  const std::size_t first = boundary_at(array, call.item(1));
  if (call.arity() == 2) {
    return array.slice(first, array.size() - first);
  }
  const std::int64_t length = saturated_integer(call.item(2));
  if (length < 0) {
    raise("FOAY0002", "the length of a subarray cannot be {}", excerpt(to_text(call.item(2))));
  }
  if (static_cast<std::size_t>(length) > array.size() - first) {
    raise("FOAY0001", "an array of size {} does not have {} members from position {}", array.size(),
          excerpt(to_text(call.item(2))), first + 1);
  }
  return array.slice(first, static_cast<std::size_t>(length));
}

Sequence remove(Call& call) {
  const Array& array = array_argument(call);
  if (call[1].size() == 1) {
    const std::size_t index = array.index_at(call.item(1));
    if (index == 0 || index + 1 == array.size()) {
      return array.slice(index == 0 ? 1 : 0, array.size() - 1);
    }
  }
  std::vector<bool> removed(array.size());
  for (const Item& position : call[1]) {
    removed[array.index_at(position)] = true;
  }
  std::vector<Sequence> members;
  for (std::size_t i = 0; i < array.size(); ++i) {
    if (!removed[i]) {
      members.push_back(array[i]);
    }
  }
  return make_array(std::move(members));
}

Sequence insert_before(Call& call) {
  const std::size_t index = boundary_at(array_argument(call), call.item(1));
  if (index == array_argument(call).size()) {
    return appended(take_item(call, 0), std::move(call[2]));
  }
  if (index == 0) {
    return Array::prepend(take_item(call, 0), std::move(call[2]));
  }
  std::vector<Sequence> members = members_of(array_argument(call));
  members.insert(members.begin() + static_cast<std::ptrdiff_t>(index), std::move(call[2]));
  return make_array(std::move(members));
}

Sequence head(Call& call) {
  return array_argument(call).at(Item::integer(1));
}

Sequence tail(Call& call) {
  const Array& array = array_argument(call);
  if (array.size() == 0) {
    raise("FOAY0001", "an empty array has no tail");
  }
  return array.slice(1, array.size() - 1);
}

Sequence reverse(Call& call) {
  std::vector<Sequence> members = members_of(array_argument(call));
  std::ranges::reverse(members);
  return make_array(std::move(members));
}

Sequence join(Call& call) {
  const std::span<Item> arrays = call[0].edit();
  const std::optional<std::size_t> bulk = dominant<Array>(arrays);
  Item joined = bulk ? std::move(arrays[*bulk]) : make_array({});
  for (std::size_t before = bulk.value_or(0); before-- > 0;) {
    const auto& array = arrays[before].as<Array>();
    for (std::size_t i = array.size(); i-- > 0;) {
      joined = Array::prepend(std::move(joined), array[i]);
    }
  }
  for (const Item& array : arrays.subspan(bulk ? *bulk + 1 : 0)) {
    for (const Sequence& member : array.as<Array>().members()) {
      joined = appended(std::move(joined), member);
    }
  }
  return joined;
}

Sequence for_each(Call& call) {
  const Function& action = function_argument(call, 1);
  std::vector<Sequence> members = members_of(array_argument(call));
  for (Sequence& member : members) {
    call.poll();
    member = action(call.context, std::move(member));
  }
  return make_array(std::move(members));
}

Sequence filter(Call& call) {
  const Function& predicate = function_argument(call, 1);
  std::vector<Sequence> members;
  for (const Sequence& member : array_argument(call).members()) {
    call.poll();
    if (predicate(call.context, member).front().as_boolean()) {
      members.push_back(member);
    }
  }
  return make_array(std::move(members));
}

Sequence fold_left(Call& call) {
  const Function& combine = function_argument(call, 2);
  Sequence accumulator = std::move(call[1]);
  for (const Sequence& member : array_argument(call).members()) {
    call.poll();
    accumulator = combine(call.context, std::move(accumulator), member);
  }
  return accumulator;
}

Sequence fold_right(Call& call) {
  const Array& array = array_argument(call);
  const Function& combine = function_argument(call, 2);
  Sequence accumulator = std::move(call[1]);
  for (std::size_t i = array.size(); i-- > 0;) {
    call.poll();
    accumulator = combine(call.context, array[i], std::move(accumulator));
  }
  return accumulator;
}

Sequence for_each_pair(Call& call) {
  const Array& left = array_argument(call, 0);
  const Array& right = array_argument(call, 1);
  const Function& action = function_argument(call, 2);
  std::vector<Sequence> members;
  for (std::size_t i = 0; i < std::min(left.size(), right.size()); ++i) {
    call.poll();
    members.push_back(action(call.context, left[i], right[i]));
  }
  return make_array(std::move(members));
}

void flatten_into(Sequence& flat, const Sequence& input, const Call& call) {
  check_stack();
  for (const Item& item : input) {
    if (item.type() != Type::array) {
      flat.push_back(item);
      continue;
    }
    call.poll();
    for (const Sequence& member : item.as<Array>().members()) {
      flatten_into(flat, member, call);
    }
  }
}

Sequence flatten(Call& call) {
  Sequence flat;
  flatten_into(flat, call[0], call);
  return flat;
}

constexpr Builtin functions[] = {
    {"array:size(array(*)) as xs:integer", size},
    {"array:get(array(*), xs:integer) as item()*", get},
    {"array:put(array(*), xs:integer, item()*) as array(*)", put},
    {"array:append(array(*), item()*) as array(*)", append},
    {"array:subarray(array(*), xs:integer[, xs:integer]) as array(*)", subarray},
    {"array:remove(array(*), xs:integer*) as array(*)", remove},
    {"array:insert-before(array(*), xs:integer, item()*) as array(*)", insert_before},
    {"array:head(array(*)) as item()*", head},
    {"array:tail(array(*)) as array(*)", tail},
    {"array:reverse(array(*)) as array(*)", reverse},
    {"array:join(array(*)*) as array(*)", join},
    {"array:flatten(item()*) as item()*", flatten},
    {"array:for-each(array(*), function(item()*) as item()*) as array(*)", for_each,
     Uses::functions},
    {"array:filter(array(*), function(item()*) as xs:boolean) as array(*)", filter,
     Uses::functions},
    {"array:fold-left(array(*), item()*, function(item()*, item()*) as item()*) as item()*",
     fold_left, Uses::functions},
    {"array:fold-right(array(*), item()*, function(item()*, item()*) as item()*) as item()*",
     fold_right, Uses::functions},
    {"array:for-each-pair(array(*), array(*), function(item()*, item()*) as item()*) as array(*)",
     for_each_pair, Uses::functions},
};

}  // namespace

Family array_functions() {
  return functions;
}

}  // namespace pando
