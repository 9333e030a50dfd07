// Higher-order functions (Functions and Operators 16), but for sorting and dynamic loading.

#include <algorithm>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

Sequence function_name(Call& call) {
  const QName name = function_argument(call, 0).name();
  return name ? Item(name) : Item();
}

Sequence function_arity(Call& call) {
  return integer_item(function_argument(call, 0).arity());
}

Sequence for_each(Call& call) {
  const Function& action = function_argument(call, 1);
  Sequence result;
  for (const Item& item : call[0]) {
    call.poll();
    result.append(action(call.context, item));
  }
  return result;
}

Sequence filter(Call& call) {
  const Function& predicate = function_argument(call, 1);
  Sequence result;
  for (const Item& item : call[0]) {
    call.poll();
    if (predicate(call.context, item).front().as_boolean()) {
      result.push_back(item);
    }
  }
  return result;
}

// The folds give their accumulator away, so that the function may change it in place.

Sequence fold_left(Call& call) {
  const Function& combine = function_argument(call, 2);
  Sequence accumulator = std::move(call[1]);
  for (const Item& item : call[0]) {
    call.poll();
    accumulator = combine(call.context, std::move(accumulator), item);
  }
  return accumulator;
}

Sequence fold_right(Call& call) {
  const Function& combine = function_argument(call, 2);
  Sequence accumulator = std::move(call[1]);
  for (std::size_t i = call[0].size(); i-- > 0;) {
    call.poll();
    accumulator = combine(call.context, call[0][i], std::move(accumulator));
  }
  return accumulator;
}

Sequence for_each_pair(Call& call) {
  const Function& action = function_argument(call, 2);
  Sequence result;
  for (std::size_t i = 0; i < std::min(call[0].size(), call[1].size()); ++i) {
    call.poll();
    result.append(action(call.context, call[0][i], call[1][i]));
  }
  return result;
}

Sequence apply(Call& call) {
  const Function& function = function_argument(call, 0);
  const Array::Members members = call.item(1).as<Array>().members();
  if (members.size() != function.arity()) {
    raise("FOAP0001", "a function of arity {} cannot be applied to an array of size {}",
          function.arity(), members.size());
  }
  if (function.updating()) {
    raise("XUDY0038", "fn:apply cannot call an updating function");
  }
  check_stack();
  std::vector<Sequence> arguments(members.begin(), members.end());
  return function.call(call.context, arguments);
}

Sequence transform(Call& /*call*/) {
  raise("FOXT0004", "fn:transform needs an XSLT processor, and Pando has none");
}

constexpr Builtin functions[] = {
    {"fn:function-name(function(*)) as xs:QName?", function_name},
    {"fn:function-arity(function(*)) as xs:integer", function_arity},
    {"fn:for-each(item()*, function(item()) as item()*) as item()*", for_each, Uses::functions},
    {"fn:filter(item()*, function(item()) as xs:boolean) as item()*", filter, Uses::functions},
    {"fn:fold-left(item()*, item()*, function(item()*, item()) as item()*) as item()*", fold_left,
     Uses::functions},
    {"fn:fold-right(item()*, item()*, function(item(), item()*) as item()*) as item()*", fold_right,
     Uses::functions},
    {"fn:for-each-pair(item()*, item()*, function(item(), item()) as item()*) as item()*",
     for_each_pair, Uses::functions},
    {"fn:apply(function(*), array(*)) as item()*", apply, Uses::functions},
    {"fn:transform(map(*)) as map(*)", transform, Uses::effects},
};

}  // namespace

Family higher_order_functions() {
  return functions;
}

}  // namespace pando
