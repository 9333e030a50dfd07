// Functions on boolean values (Functions and Operators 7).

#include "xquery/functions/families.hpp"
#include "xquery/model/atomize.hpp"

namespace pando {
namespace {

template <bool value>
Sequence constant(Call& /*call*/) {
  return Item::boolean(value);
}

Sequence boolean(Call& call) {
  return Item::boolean(effective_boolean_value(call[0]));
}

Sequence negation(Call& call) {
  return Item::boolean(!effective_boolean_value(call[0]));
}

constexpr Builtin functions[] = {
    {"fn:true() as xs:boolean", constant<true>},
    {"fn:false() as xs:boolean", constant<false>},
    {"fn:boolean(item()*) as xs:boolean", boolean},
    {"fn:not(item()*) as xs:boolean", negation},
};

}  // namespace

Family boolean_functions() {
  return functions;
}

}  // namespace pando
