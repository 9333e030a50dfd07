// Functions that operate on maps (Functions and Operators 17.1).

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando {
namespace {

const Map& map_argument(const Call& call) {
  return call.item(0).as<Map>();
}

/// What map:merge does with a key that it has already.
enum class Duplicates { reject, use_first, use_last, combine };

Duplicates duplicates_option(const Call& call) {
  const Sequence* option = find_option(call, "duplicates");
  if (!option) {
    return Duplicates::use_first;
  }
  const Sequence value = atomize(*option);
  if (value.size() != 1 || !is_text(value.front().type())) {
    raise("XPTY0004", "the option 'duplicates' must be one string, not {}", describe(value));
  }
  constexpr std::pair<std::string_view, Duplicates> policies[] = {
      {"reject", Duplicates::reject},     {"use-first", Duplicates::use_first},
      {"use-any", Duplicates::use_first}, {"use-last", Duplicates::use_last},
      {"combine", Duplicates::combine},
  };
  for (const auto& [name, policy] : policies) {
    if (name == value.front().as_text()) {
      return policy;
    }
  }
  raise("FOJS0005", "'{}' is not a value of the option 'duplicates'",
        excerpt(value.front().as_text()));
}

Sequence merged_value(Duplicates policy, const Item& key, Sequence first, const Sequence& last) {
  switch (policy) {
    case Duplicates::reject:
      raise("FOJS0003", "the key '{}' is in two maps", excerpt(to_text(key)));
    case Duplicates::use_last: return last;
    case Duplicates::combine: first.append(last); break;
    case Duplicates::use_first: break;
  }
  return first;
}

void for_each_entry(const Call& call, std::span<const Item> maps,
                    Callback<void(const Item&, const Sequence&)> visit) {
  for (const Item& map : maps) {
    map.as<Map>().for_each([&](const Item& key, const Sequence& value) {
      call.poll();
      visit(key, value);
      return true;
    });
  }
}

Item merge_into_new(const Call& call, std::span<const Item> maps, Duplicates policy) {
  MapBuilder merged;
  for_each_entry(call, maps, [&](const Item& key, const Sequence& value) {
    if (!merged.insert(key, value)) {
      Sequence& first = *merged.find(key);
      first = merged_value(policy, key, std::move(first), value);
    }
  });
  return merged.finish();
}

void merge_before(Item& merged, const Call& call, std::span<const Item> maps, Duplicates policy) {
  std::vector<std::pair<Item, Sequence>> entries;
  for_each_entry(call, Sequence(merge_into_new(call, maps, policy)),
                 [&](const Item& key, const Sequence& value) {
                   const Sequence* last = merged.as<Map>().find(key);
                   entries.emplace_back(key,
                                        last ? merged_value(policy, key, value, *last) : value);
                 });
  for (; !entries.empty(); entries.pop_back()) {
    merged = Map::put_first(std::move(merged), entries.back().first, entries.back().second);
  }
}

void merge_after(Item& merged, const Call& call, std::span<const Item> maps, Duplicates policy) {
  for_each_entry(call, maps, [&](const Item& key, const Sequence& value) {
    const Sequence* first = merged.as<Map>().find(key);
    if (!first || policy != Duplicates::use_first) {
      Sequence result = first ? merged_value(policy, key, *first, value) : value;
      merged = Map::put(std::move(merged), key, std::move(result));
    }
  });
}

Sequence merge(Call& call) {
  const Duplicates policy = duplicates_option(call);
  const std::optional<std::size_t> bulk = dominant<Map>(call[0]);
  if (!bulk && policy == Duplicates::use_last) {
    Item merged = MapBuilder().finish();  // the last key counts too: it may be of another type
    merge_after(merged, call, call[0], policy);
    return merged;
  }
  if (!bulk) {
    return merge_into_new(call, call[0], policy);
  }
  const std::span<Item> maps = call[0].edit();
  Item merged = std::move(maps[*bulk]);
  if (*bulk > 0) {
    merge_before(merged, call, maps.first(*bulk), policy);
  }
  merge_after(merged, call, maps.subspan(*bulk + 1), policy);
  return merged;
}

Sequence size(Call& call) {
  return integer_item(map_argument(call).size());
}

Sequence keys(Call& call) {
  Sequence result;
  result.reserve(map_argument(call).size());
  for_each_entry(call, call[0], [&](const Item& key, const Sequence&) { result.push_back(key); });
  return result;
}

Sequence contains(Call& call) {
  return Item::boolean(map_argument(call).find(call.item(1)) != nullptr);
}

Sequence get(Call& call) {
  const Sequence* value = map_argument(call).find(call.item(1));
  return value ? *value : Sequence();
}

void collect_values(const Call& call, const Sequence& input, std::vector<Sequence>& found) {
  check_stack();
  for (const Item& item : input) {
    call.poll();
    if (item.type() == Type::array) {
      for (const Sequence& member : item.as<Array>().members()) {
        collect_values(call, member, found);
      }
    } else if (item.type() == Type::map) {
      if (const Sequence* value = item.as<Map>().find(call.item(1))) {
        MemoryBudget::require(found.size() * sizeof(Sequence));
        found.push_back(*value);
      }
      for_each_entry(call, {&item, 1}, [&](const Item&, const Sequence& value) {
        collect_values(call, value, found);
      });
    }
  }
}

Sequence find(Call& call) {
  std::vector<Sequence> found;
  collect_values(call, call[0], found);
  return make_array(std::move(found));
}

Sequence put(Call& call) {
  return Map::put(take_item(call, 0), call.item(1), std::move(call[2]));
}

Sequence entry(Call& call) {
  MapBuilder map;
  map.insert(call.item(0), std::move(call[1]));
  return map.finish();
}

Sequence remove(Call& call) {
  Item map = take_item(call, 0);
  for (const Item& key : call[1]) {
    map = Map::remove(std::move(map), key);
  }
  return map;
}

Sequence for_each(Call& call) {
  const Function& action = function_argument(call, 1);
  Sequence result;
  for_each_entry(call, call[0], [&](const Item& key, const Sequence& value) {
    result.append(action(call.context, key, value));
  });
  return result;
}

constexpr Builtin functions[] = {
    {"map:merge(map(*)*[, map(*)]) as map(*)", merge},
    {"map:size(map(*)) as xs:integer", size},
    {"map:keys(map(*)) as xs:anyAtomicType*", keys},
    {"map:contains(map(*), xs:anyAtomicType) as xs:boolean", contains},
    {"map:get(map(*), xs:anyAtomicType) as item()*", get},
    {"map:find(item()*, xs:anyAtomicType) as array(*)", find},
    {"map:put(map(*), xs:anyAtomicType, item()*) as map(*)", put},
    {"map:entry(xs:anyAtomicType, item()*) as map(*)", entry},
    {"map:remove(map(*), xs:anyAtomicType*) as map(*)", remove},
    {"map:for-each(map(*), function(xs:anyAtomicType, item()*) as item()*) as item()*", for_each,
     Uses::functions},
};

}  // namespace

Family map_functions() {
  return functions;
}

}  // namespace pando
