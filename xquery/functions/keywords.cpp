// The keyword test, which the indexes of stored documents can answer.

#include "xquery/model/keywords.hpp"

#include "xquery/functions/families.hpp"
#include "xquery/model/atomize.hpp"

namespace pando {
namespace {

Sequence contains_word(Call& call) {
  Phrase phrase(call.text(1));
  if (phrase.empty()) {
    return Item::boolean(false);
  }
  for (const Item& item : call[0]) {
    call.poll();
    if (item.is_node() ? phrase.lies_in(item.as_node())
                       : phrase.lies_in(string_value(item).as_text())) {
      return Item::boolean(true);
    }
  }
  return Item::boolean(false);
}

constexpr Builtin functions[] = {
    {"pando:contains-word(item()*, xs:string) as xs:boolean", contains_word},
};

}  // namespace

Family keyword_functions() {
  return functions;
}

}  // namespace pando
