// Functions over the focus and the static context (Functions and Operators 15 and 16).

#include "xquery/eval/function_items.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {
namespace {

template <std::int64_t Focus::*part>
Sequence focus_number(Call& call) {
  if (!call.focus->item) {
    raise("XPDY0002", "there was no context item where this function was named");
  }
  return Item::integer(call.focus->*part);
}

Sequence function_lookup(Call& call) {
  const std::int64_t arity = saturated_integer(call.item(1));
  if (arity < 0) {
    return {};
  }
  return eval::lookup_function(call.context, call.item(0).as_qname(),
                               static_cast<std::size_t>(arity), call.statics, *call.focus);
}

Sequence static_base_uri(Call& call) {
  const std::string& uri = call.statics.base_uri;
  return uri.empty() ? Item() : Item::string(uri, Type::any_uri);
}

constexpr Builtin functions[] = {
    {"fn:position() as xs:integer", focus_number<&Focus::position>, Uses::focus},
    {"fn:last() as xs:integer", focus_number<&Focus::size>, Uses::focus},
    {"fn:function-lookup(xs:QName, xs:integer) as function(*)?", function_lookup, Uses::focus},
    {"fn:static-base-uri() as xs:anyURI?", static_base_uri},
};

}  // namespace

Family context_functions() {
  return functions;
}

}  // namespace pando
