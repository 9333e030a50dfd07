#pragma once

#include <set>
#include <unordered_set>

#include "xquery/syntax/expression_parser.hpp"
#include "xquery/syntax/module.hpp"

namespace pando::syntax {

/// Parses the start of a module, which sets up its static context: the version and module
/// declarations, then the prolog's setters, namespace declarations and imports (XQuery 4.1-4.14).
class SetupParser {
public:
  SetupParser(Scanner& scanner, NameParser& names, StaticContext& statics, ParserDefaults& defaults,
              Module& module, std::uint32_t index)
      : in_(scanner),
        names_(names),
        statics_(statics),
        defaults_(defaults),
        module_(module),
        index_(index) {}

  void parse();
  /// Whether one of these declarations or imports starts at the cursor.
  bool at_declaration();

private:
  void version_declaration();
  void module_declaration();
  void declaration();
  void default_declaration();
  void default_namespace();
  void decimal_format(QName name);
  void revalidation();
  void schema_import();
  void module_import();
  std::vector<std::string> hints();
  std::string target_namespace();
  std::string prefix();
  void bind(const std::string& prefix, const std::string& uri);
  void once(std::string_view setting, const char* code);
  void resolve_collation();

  Scanner& in_;
  NameParser& names_;
  StaticContext& statics_;
  ParserDefaults& defaults_;
  Module& module_;
  std::uint32_t index_;

  /// Where the current declaration starts.
  Offset at_ = 0;
  std::set<std::string_view> settings_;
  std::set<std::string> prefixes_;
  std::set<std::string> imported_;
  std::unordered_set<QName> decimal_formats_;
  /// Resolved last, since the base URI may be declared after it.
  std::optional<std::string> collation_uri_;
  Offset collation_at_ = 0;
};

}  // namespace pando::syntax
