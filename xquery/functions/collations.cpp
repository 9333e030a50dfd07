// Functions that tell of collations and languages (Functions and Operators 5.3.8, 15.7 and 15.8).

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/functions/pictures/language.hpp"
#include "xquery/model/collation.hpp"

namespace pando {
namespace {

Sequence collation_key(Call& call) {
  const CollationArgument collation(call, 1);
  return collation.get()
             ? Item::string(collation.get()->sort_key(call.text(0)), Type::base64_binary)
             : call.item(0).relabelled(Type::base64_binary);
}

Sequence default_collation(Call& call) {
  const Collation* collation = call.statics.default_collation.get();
  return collation ? Item::string(collation->uri()) : Item::borrowed(codepoint_collation_uri);
}

Sequence default_language(Call& /*call*/) {
  return Item::borrowed(Language::default_tag, Type::language);
}

constexpr Builtin functions[] = {
    {"fn:collation-key(xs:string[, xs:string]) as xs:base64Binary", collation_key},
    {"fn:default-collation() as xs:string", default_collation},
    {"fn:default-language() as xs:language", default_language},
};

}  // namespace

Family collation_functions() {
  return functions;
}

}  // namespace pando
