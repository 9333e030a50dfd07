#include "xquery/compile/output_declarations.hpp"

#include <algorithm>
#include <unordered_set>

#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"
#include "xquery/source.hpp"

namespace pando::compile {
namespace {

bool is_output_declaration(const syntax::Option& option) {
  return option.name.uri() == ns::output ||
         (option.name.uri() == ns::pando && option.name.local().starts_with("csv-"));
}

const std::string& parameter_text(const std::string& uri, QueryText& text,
                                  const ModuleLoader& loader) {
  const auto kept = std::ranges::find(text.modules, ns::output, &LibraryText::target_namespace);
  if (kept != text.modules.end()) {
    return kept->module.text;
  }
  const std::string target(ns::output);
  std::vector<ModuleText> found = loader ? loader(target, {uri}) : std::vector<ModuleText>();
  if (found.empty()) {
    raise("FODC0002", "it was not found");
  }
  text.modules.push_back({target, std::move(found.front())});
  return text.modules.back().module.text;
}

TableRef parameter_document(const std::string& uri, QueryText& text, const ModuleLoader& loader) {
  try {
    Source nothing;
    return XmlReader::parse(parameter_text(uri, text, loader), uri, nothing);
  } catch (const Error& error) {
    raise("XQST0119", "cannot read the parameter document '{}': {}", excerpt(uri), error.message());
  }
}

class OutputDeclarations {
public:
  OutputDeclarations(QueryText& text, const ModuleLoader& loader) : text_(text), loader_(loader) {}

  void add(const syntax::Option& option, const syntax::Module& module) {
    const std::string_view name = option.name.local();
    if (!module.target_namespace.empty()) {
      raise("XQST0108", "a library module cannot declare serialization parameters");
    }
    if (option.name.uri() == ns::output && !SerializationOptions::is_declarable(name)) {
      raise("XQST0109", "'{}' is not a serialization parameter that a query can set",
            excerpt(name));
    }
    if (!seen_.insert(option.name).second) {
      raise("XQST0110", "the serialization parameter '{}' is declared twice", excerpt(name));
    }
    if (name == "parameter-document") {
      const std::string uri = resolve_uri(trim(option.value), module.statics->base_uri);
      const TableRef document = parameter_document(uri, text_, loader_);
      SerializationOptions declared = std::move(options_);
      options_ = SerializationOptions::from_element(root_of(document).first_element());
      options_.override_with(declared);
    } else {
      options_.set(name, option.value, module.statics->namespaces);
    }
  }

  SerializationOptions result() && { return std::move(options_); }

private:
  QueryText& text_;
  const ModuleLoader& loader_;
  std::unordered_set<QName> seen_;
  SerializationOptions options_;
};

}  // namespace

SerializationOptions declared_output(const ast::Program& program,
                                     std::span<const syntax::Module> modules, QueryText& text,
                                     const ModuleLoader& loader) {
  OutputDeclarations declarations(text, loader);
  for (const syntax::Module& module : modules) {
    for (const syntax::Option& option : module.options) {
      try {
        if (is_output_declaration(option)) {
          declarations.add(option, module);
        }
      } catch (Error& error) {
        error.locate(program.locate(option.at));
        throw;
      }
    }
  }
  return std::move(declarations).result();
}

}  // namespace pando::compile
