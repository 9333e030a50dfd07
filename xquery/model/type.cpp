#include "xquery/model/type.hpp"

#include <iterator>

namespace pando {
namespace {

struct TypeFacts {
  std::string_view name;
  Type base;
};

/// In the order of the enumeration.
constexpr TypeFacts facts[] = {
    {"item()", Type::none},
    {"node()", Type::none},
    {"function(*)", Type::none},
    {"map(*)", Type::function},
    {"array(*)", Type::function},
    {"xs:untypedAtomic", Type::any_atomic},
    {"xs:anyURI", Type::any_atomic},
    {"xs:string", Type::any_atomic},
    {"xs:normalizedString", Type::string},
    {"xs:token", Type::normalized_string},
    {"xs:language", Type::token},
    {"xs:NMTOKEN", Type::token},
    {"xs:Name", Type::token},
    {"xs:NCName", Type::name},
    {"xs:ID", Type::ncname},
    {"xs:IDREF", Type::ncname},
    {"xs:ENTITY", Type::ncname},
    {"xs:double", Type::any_atomic},
    {"xs:float", Type::any_atomic},
    {"xs:decimal", Type::any_atomic},
    {"xs:integer", Type::decimal},
    {"xs:nonPositiveInteger", Type::integer},
    {"xs:negativeInteger", Type::non_positive_integer},
    {"xs:long", Type::integer},
    {"xs:int", Type::long_},
    {"xs:short", Type::int_},
    {"xs:byte", Type::short_},
    {"xs:nonNegativeInteger", Type::integer},
    {"xs:positiveInteger", Type::non_negative_integer},
    {"xs:unsignedLong", Type::non_negative_integer},
    {"xs:unsignedInt", Type::unsigned_long},
    {"xs:unsignedShort", Type::unsigned_int},
    {"xs:unsignedByte", Type::unsigned_short},
    {"xs:boolean", Type::any_atomic},
    {"xs:QName", Type::any_atomic},
    {"xs:NOTATION", Type::any_atomic},
    {"xs:hexBinary", Type::any_atomic},
    {"xs:base64Binary", Type::any_atomic},
    {"xs:duration", Type::any_atomic},
    {"xs:yearMonthDuration", Type::duration},
    {"xs:dayTimeDuration", Type::duration},
    {"xs:dateTime", Type::any_atomic},
    {"xs:dateTimeStamp", Type::date_time},
    {"xs:date", Type::any_atomic},
    {"xs:time", Type::any_atomic},
    {"xs:gYearMonth", Type::any_atomic},
    {"xs:gYear", Type::any_atomic},
    {"xs:gMonthDay", Type::any_atomic},
    {"xs:gDay", Type::any_atomic},
    {"xs:gMonth", Type::any_atomic},
    {"xs:anyAtomicType", Type::any_simple},
    {"xs:numeric", Type::any_atomic},
    {"xs:error", Type::any_atomic},
    {"xs:NMTOKENS", Type::any_simple},
    {"xs:IDREFS", Type::any_simple},
    {"xs:ENTITIES", Type::any_simple},
    {"xs:anySimpleType", Type::any_type},
    {"xs:untyped", Type::any_type},
    {"xs:anyType", Type::none},
};
static_assert(std::size(facts) == static_cast<std::size_t>(Type::any_type) + 1);

Type base_of(Type type) {
  return facts[static_cast<std::size_t>(type)].base;
}

}  // namespace

bool derives_from(Type type, Type base) {
  if (base == Type::numeric && is_numeric(type)) {
    return true;
  }
  while (type != base && type != Type::none) {
    type = base_of(type);
  }
  return type == base;
}

Type primitive_of(Type type) {
  while (is_atomic(type) && type != Type::any_atomic && base_of(type) != Type::any_atomic) {
    type = base_of(type);
  }
  return type;
}

std::string_view name_of(Type type) {
  return facts[static_cast<std::size_t>(type)].name;
}

std::optional<Type> schema_type_named(std::string_view local) {
  constexpr std::string_view prefix = "xs:";
  for (auto i = static_cast<std::size_t>(Type::untyped_atomic); i < std::size(facts); ++i) {
    if (facts[i].name.substr(prefix.size()) == local) {
      return static_cast<Type>(i);
    }
  }
  return std::nullopt;
}

}  // namespace pando
