#include "xquery/functions/library.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "xquery/functions/families.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/syntax/parse_type.hpp"

namespace pando {

namespace {

// clang-format off
constexpr Family (*families[])() = {
    aggregate_functions,
    array_functions,
    boolean_functions,
    collation_functions,
    context_functions,
    date_functions,
    deep_equal_functions,
    diagnostic_functions,
    duration_functions,
    formatting_functions,
    higher_order_functions,
    identifier_functions,
    json_functions,
    keyword_functions,
    map_functions,
    math_functions,
    module_functions,
    node_functions,
    number_functions,
    qname_functions,
    random_functions,
    replica_functions,
    resource_functions,
    sequence_functions,
    series_functions,
    sorting_functions,
    string_form_functions,
    string_functions,
    string_pattern_functions,
    string_search_functions,
    update_functions,
    uri_functions,
    value_functions,
    xml_text_functions,
};
// clang-format on

constexpr std::pair<std::string_view, std::string_view> prefixes[] = {
    {ns::fn, "fn"},       {ns::math, "math"}, {ns::map, "map"},   {ns::array, "array"},
    {ns::pando, "pando"}, {ns::series, "ts"}, {ns::active, "ax"},
};

/// Overloads are never freed, and a variadic function has one for each arity. Those past
/// `wide_arity` share an allowance, so that no series of queries can fill the memory with them.
constexpr std::size_t wide_arity = 256;
constexpr std::size_t wide_parameter_allowance = 1'000'000;

std::string_view lexical_name(const Builtin* builtin) {
  return builtin->signature.substr(0, builtin->signature.find('('));
}

/// A row's signature, cut into its parts.
class Declaration {
public:
  explicit Declaration(std::string_view signature) {
    std::size_t start = signature.find('(') + 1;
    int depth = 0;
    for (std::size_t at = start; result_.empty(); ++at) {
      const char c = signature[at];
      if (c == '(' || (c == ')' && depth > 0)) {
        depth += c == '(' ? 1 : -1;
      } else if (depth == 0 && (c == ',' || c == '[' || c == ']' || c == ')')) {
        add_parameter(trim(signature.substr(start, at - start)));
        start = at + 1;
        if (c == '[' || c == ')') {
          arities_.push_back(parameters_.size());
        }
        if (c == ')') {
          result_ = signature.substr(at + std::string_view(") as ").size());
        }
      }
    }
  }

  const std::vector<std::size_t>& arities() const { return arities_; }
  bool variadic() const { return variadic_; }
  bool takes(std::size_t arity) const {
    return std::ranges::count(arities_, arity) != 0 || (variadic_ && arity > arities_.back());
  }

  BuiltinOverload::Implicit implicit(std::size_t arity) const {
    return arity + 1 == parameters_.size() ? implicit_ : BuiltinOverload::Implicit::none;
  }

  Signature signature(std::size_t arity) const {
    Signature signature{{}, parse_sequence_type(result_)};
    signature.parameters.reserve(arity);
    for (std::size_t i = 0; i < arity; ++i) {
      signature.parameters.push_back(i < parameters_.size() ? parse_sequence_type(parameters_[i])
                                                            : signature.parameters.back());
    }
    return signature;
  }

private:
  void add_parameter(std::string_view text) {
    if (text.ends_with("...")) {
      variadic_ = true;
      text.remove_suffix(3);
    } else if (const std::size_t equals = text.find('='); equals != std::string_view::npos) {
      implicit_ = text.ends_with('.') ? BuiltinOverload::Implicit::context_item
                                      : BuiltinOverload::Implicit::context_string;
      text = text.substr(0, equals);
    }
    if (!text.empty()) {
      parameters_.push_back(text);
    }
  }

  std::vector<std::string_view> parameters_;
  std::string_view result_;
  std::vector<std::size_t> arities_;
  bool variadic_ = false;
  BuiltinOverload::Implicit implicit_ = BuiltinOverload::Implicit::none;
};

class Library {
public:
  Library() {
    for (const auto family : families) {
      for (const Builtin& builtin : family()) {
        rows_.emplace(lexical_name(&builtin), &builtin);
      }
    }
  }

  std::vector<const Builtin*> rows_named(const QName& name) const {
    std::vector<const Builtin*> found;
    for (const auto& [uri, prefix] : prefixes) {
      if (uri == name.uri()) {
        const auto [first, last] = rows_.equal_range(fmt::format("{}:{}", prefix, name.local()));
        std::for_each(first, last, [&](const auto& row) { found.push_back(row.second); });
      }
    }
    return found;
  }

  const BuiltinOverload* find(const QName& name, std::size_t arity) {
    const std::lock_guard lock(mutex_);
    for (const Builtin* builtin : rows_named(name)) {
      if (const auto known = overloads_.find({builtin, arity}); known != overloads_.end()) {
        return &known->second;
      }
      if (const Declaration declaration(builtin->signature); declaration.takes(arity)) {
        return add(name, builtin, declaration, arity);
      }
    }
    return nullptr;
  }

private:
  const BuiltinOverload* add(const QName& name, const Builtin* builtin,
                             const Declaration& declaration, std::size_t arity) {
    if (arity > wide_arity) {
      if (arity > wide_parameter_allowance - wide_parameters_) {
        raise("XPDY0130", "{} arguments are too many for {}", arity, lexical_name(builtin));
      }
      wide_parameters_ += arity;
    }
    const std::string_view prefix = split_qname(lexical_name(builtin)).prefix;
    BuiltinOverload overload{QName(name.uri(), name.local(), prefix), builtin,
                             declaration.signature(arity), declaration.implicit(arity)};
    return &overloads_.emplace(std::pair(builtin, arity), std::move(overload)).first->second;
  }

  std::multimap<std::string_view, const Builtin*> rows_;

  std::mutex mutex_;
  std::map<std::pair<const Builtin*, std::size_t>, BuiltinOverload> overloads_;
  std::size_t wide_parameters_ = 0;
};

Library& library() {
  static Library instance;
  return instance;
}

}  // namespace

const BuiltinOverload* find_builtin(const QName& name, std::size_t arity) {
  return library().find(name, arity);
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const auto family : families) {
    for (const Builtin& builtin : family()) {
      const std::string_view name = lexical_name(&builtin);
      names.emplace_back(name.substr(name.starts_with("fn:") ? 3 : 0));
    }
  }
  return names;
}

std::string builtin_arities(const QName& name) {
  std::vector<std::string> words;
  for (const Builtin* builtin : library().rows_named(name)) {
    const Declaration declaration(builtin->signature);
    for (const std::size_t arity : declaration.arities()) {
      words.push_back(std::to_string(arity));
    }
    if (declaration.variadic()) {
      words.emplace_back("more");
    }
  }
  std::ranges::sort(words);
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    text += i == 0 ? "" : i + 1 == words.size() ? " or " : ", ";
    text += words[i];
  }
  return text;
}

}  // namespace pando
