#pragma once

#include <optional>
#include <string>

#include "xquery/model/sequence.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {

/// Casts an atomic item to an atomic or union type (Functions and Operators 19). `statics` resolves
/// the prefix of an xs:QName.
Item cast(const Item& value, Type target, const StaticContext* statics = nullptr);
/// The same, but "no item" where that raises an error, and without the cost of an exception.
Item try_cast(const Item& value, Type target, const StaticContext* statics = nullptr);
/// Casts to xs:NMTOKENS, xs:IDREFS or xs:ENTITIES.
Sequence cast_to_list(const Item& value, Type target);

/// The canonical text of an atomic item.
void append_text(std::string& out, const Item& value);
std::string to_text(const Item& value);

/// The value of any numeric item.
double to_double(const Item& number);
float to_float(const Item& number);
/// The xs:double that this text stands for, surrounding whitespace allowed.
std::optional<double> parse_double(std::string_view text);
/// The same, but FORG0001 if it stands for none: the cast of an untyped value.
double text_to_double(std::string_view text);
/// The value of any integer item, held to the range of 64 bits: for positions and counts.
std::int64_t saturated_integer(const Item& integer);

/// Whether values can be cast to the type, which then also has a constructor function.
bool is_cast_target(Type type);

}  // namespace pando
