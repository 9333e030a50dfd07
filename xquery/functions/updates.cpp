// The updating functions: fn:put (XQuery Update 2.6.1), and those that write stored documents.

#include "xquery/eval/context.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/update_list.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

std::string document_name(Call& call, std::string_view uri) {
  if (uri.empty() || !is_valid_uri(uri)) {
    raise("FOUP0002", "'{}' is not a URI that a document could have", excerpt(uri));
  }
  return call.dynamic().source().resolve(uri, call.statics.base_uri);
}

Sequence store(Call& call, Node node, std::string_view uri) {
  if (node.kind() != NodeKind::document && node.kind() != NodeKind::element) {
    raise("FOUP0001", "only a document or an element can be stored, not {}", describe(node));
  }
  call.context.pending_updates().put(document_name(call, uri), node);
  return {};
}

Sequence put(Call& call) {
  if (call.text(1).find_first_of("\\<>") != std::string_view::npos) {
    raise("FOUP0002", "'{}' is not a URI", excerpt(call.text(1)));
  }
  return store(call, call.item(0).as_node(), call.text(1));
}

Sequence put_named(Call& call) {
  return store(call, call.item(1).as_node(), call.text(0));
}

Sequence remove(Call& call) {
  call.context.pending_updates().remove(document_name(call, call.text(0)));
  return {};
}

constexpr Builtin functions[] = {
    {"fn:put(node(), xs:string) as empty-sequence()", put, Uses::updates},
    {"pando:put(xs:string, node()) as empty-sequence()", put_named, Uses::updates},
    {"pando:delete(xs:string) as empty-sequence()", remove, Uses::updates},
};

}  // namespace

Family update_functions() {
  return functions;
}

}  // namespace pando
