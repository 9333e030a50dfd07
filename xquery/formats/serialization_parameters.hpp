#pragma once

#include <variant>

#include "xquery/formats/serialization_options.hpp"

namespace pando {

/// One serialization parameter: its name, and the member of the options that holds it.
struct SerializationParameter {
  template <class... Types>
  using MemberOf = std::variant<Types SerializationOptions::*...>;

  std::string_view name;
  MemberOf<bool, std::optional<bool>, OutputMethod, std::string, std::optional<std::string>,
           std::optional<double>, std::vector<QName>, std::map<char32_t, std::string>>
      member;

  template <class... Types>
  bool holds() const {
    return (std::holds_alternative<Types SerializationOptions::*>(member) || ...);
  }
  /// False for the parameters that Pando adds.
  bool is_standard() const { return !name.starts_with("csv-"); }
};

std::span<const SerializationParameter> serialization_parameters();

/// Null if there is none.
const SerializationParameter* find_parameter(std::string_view name);

}  // namespace pando
