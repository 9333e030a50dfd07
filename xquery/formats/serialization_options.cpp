#include "xquery/formats/serialization_options.hpp"

#include <algorithm>

#include "xquery/formats/serialization_parameters.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_public_id_character(char c) {
  return is_ascii_letter(c) || is_digit(static_cast<unsigned char>(c)) ||
         std::string_view(" \r\n-'()+,./:=?;!*#@$_%").find(c) != std::string_view::npos;
}

/// Reads the text of one parameter into a member of the right type.
class ValueReader {
public:
  ValueReader(std::string_view name, std::string_view text,
              std::span<const NamespaceBinding> namespaces)
      : name_(name), text_(text), token_(trim(text)), namespaces_(namespaces) {}

  void read(bool& value) const {
    value = token_ == "yes" || token_ == "true" || token_ == "1";
    require(value || token_ == "no" || token_ == "false" || token_ == "0", "yes or no");
  }

  void read(std::optional<bool>& value) const {
    if (name_ == "standalone" && token_ == "omit") {
      value.reset();
    } else {
      read(value.emplace());
    }
  }

  void read(OutputMethod& value) const {
    const std::string_view name = token_.starts_with("Q{}") ? token_.substr(3) : token_;
    value = static_cast<OutputMethod>(std::ranges::find(output_method_names, name) -
                                      std::begin(output_method_names));
    if (name_ == "method") {
      require(value <= OutputMethod::csv, "xml, xhtml, html, text, json, adaptive or csv");
    } else {
      require(value <= OutputMethod::text, "xml, xhtml, html or text");
    }
  }

  void read(std::string& value) const {
    const auto is_visible = [](char c) { return c > ' ' && c <= '~'; };
    require(!token_.empty() && std::ranges::all_of(token_, is_visible), "a name");
    value = token_;
  }

  void read(std::optional<std::string>& value) const {
    value = name_ == "item-separator" ? text_ : token_;
    if (name_ == "doctype-public") {
      require(std::ranges::all_of(text_, is_public_id_character), "a public identifier");
    } else if (name_ == "doctype-system") {
      require(
          text_.find('"') == std::string_view::npos || text_.find('\'') == std::string_view::npos,
          "a system identifier, with only one kind of quote");
    }
    if (name_.starts_with("doctype") && token_.empty()) {
      value.reset();
    }
  }

  void read(std::optional<double>& value) const {
    const Item number = try_cast(Item::string(token_), Type::decimal);
    require(static_cast<bool>(number), "a decimal number");
    value = to_double(number);
  }

  void read(std::vector<QName>& names) const {
    names.clear();
    for (std::string_view rest = token_; !rest.empty();) {
      const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
      names.push_back(element_name(word));
      rest = trim(rest.substr(word.size()));
    }
  }

  void read(std::map<char32_t, std::string>& /*map*/) const {
    require(false, "given in a parameter document");
  }

private:
  void require(bool valid, std::string_view expected) const {
    if (!valid) {
      raise("SEPM0016", "the serialization parameter {} must be {}, not '{}'", name_, expected,
            excerpt(text_));
    }
  }

  QName element_name(std::string_view word) const {
    constexpr std::string_view expected = "names of elements, with prefixes that are declared";
    if (const std::optional<BracedName> braced = split_braced(word)) {
      require(is_ncname(braced->rest), expected);
      return {braced->uri, braced->rest};
    }
    const LexicalName name = split_qname(word);
    const std::string_view uri = binding_in(namespaces_, name.prefix).value_or("");
    require(name.valid && (name.prefix.empty() || !uri.empty()), expected);
    return {uri, name.local};
  }

  std::string_view name_, text_, token_;
  std::span<const NamespaceBinding> namespaces_;
};

}  // namespace

bool SerializationOptions::is_declarable(std::string_view name) {
  const SerializationParameter* const parameter = find_parameter(name);
  return name == "parameter-document" ||
         (parameter != nullptr && parameter->is_standard() && name != "use-character-maps");
}

void SerializationOptions::set(std::string_view name, std::string_view value,
                               std::span<const NamespaceBinding> namespaces) {
  const SerializationParameter* const parameter = find_parameter(name);
  if (parameter == nullptr) {
    raise("SEPM0016", "there is no serialization parameter '{}'", excerpt(name));
  }
  const ValueReader reader(name, value, namespaces);
  std::visit([&](auto member) { reader.read(this->*member); }, parameter->member);
  given.emplace(name);
}

void SerializationOptions::override_with(const SerializationOptions& other) {
  for (const SerializationParameter& parameter : serialization_parameters()) {
    if (other.given.contains(parameter.name)) {
      std::visit([&](auto member) { this->*member = other.*member; }, parameter.member);
      given.emplace(parameter.name);
    }
  }
}

}  // namespace pando
