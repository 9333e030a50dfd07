// Errors and diagnostics (Functions and Operators 3).

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/functions/families.hpp"

namespace pando {
namespace {

Sequence error(Call& call) {
  QName code = call.item(0) ? call.item(0).as_qname() : QName(ns::err, "FOER0000", "err");
  std::string description(call.arity() > 1 ? call.text(1) : "the query called fn:error");
  throw Error(std::move(code), std::move(description),
              call.arity() > 2 ? std::move(call[2]) : Sequence());
}

Sequence trace(Call& call) {
  SerializationOptions options;
  options.set("method", "adaptive");
  options.set("item-separator", ", ");
  const std::string value = call[0].empty() ? "()" : serialize(call[0], options);
  const std::string_view label = call.text(1);
  const bool needs_space = !label.empty() && !label.ends_with(' ');
  call.dynamic().notify(fmt::format("{}{}{}", label, needs_space ? " " : "", value));
  return std::move(call[0]);
}

constexpr Builtin functions[] = {
    {"fn:error([xs:QName?[, xs:string[, item()*]]]) as item()*", error, Uses::effects},
    {"fn:trace(item()*[, xs:string]) as item()*", trace, Uses::effects},
};

}  // namespace

Family diagnostic_functions() {
  return functions;
}

}  // namespace pando
