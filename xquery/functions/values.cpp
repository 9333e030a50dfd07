// Earlier versions of documents, and references to values. The query's Source knows both.

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/functions/families.hpp"

namespace pando {
namespace {

Sequence version(Call& call) {
  const Item& number = call.item(1);
  if (!number.is_small_integer() || number.as_integer() < 1) {
    raise("FODC0002", "there is no version {}: versions count from 1", describe(call[1]));
  }
  Source& source = call.dynamic().source();
  const std::string name = source.resolve(call.text(0), call.statics.base_uri);
  const auto count = static_cast<std::uint64_t>(number.as_integer());
  return call.dynamic().stable_tree(fmt::format("{}\n{}", name, count),
                                    [&] { return source.version(name, count); });
}

Sequence reference(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  return Item::string(call.dynamic().source().reference(call.item(0).as_node()));
}

Sequence value(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  return call.dynamic().stable_tree(fmt::format("\n{}", call.text(0)),
                                    [&] { return call.dynamic().source().value(call.text(0)); });
}

constexpr Builtin functions[] = {
    {"pando:version(xs:string, xs:integer) as document-node()", version, Uses::data},
    {"pando:ref(node()?) as xs:string?", reference, Uses::data},
    {"pando:value(xs:string?) as node()?", value, Uses::data},
};

}  // namespace

Family value_functions() {
  return functions;
}

}  // namespace pando
