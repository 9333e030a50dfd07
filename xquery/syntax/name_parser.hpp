#pragma once

#include "xquery/model/sequence_type.hpp"
#include "xquery/model/static_context.hpp"
#include "xquery/syntax/scanner.hpp"

namespace pando::syntax {

/// The prefixes that every module may use without declaring them.
const std::vector<NamespaceBinding>& predeclared_namespaces();

/// Whether a query is barred from declaring functions and annotations in it (XQuery 2.1.1).
bool is_reserved_namespace(std::string_view uri);

/// Reads names, and resolves their prefixes in the static context at the cursor.
class NameParser {
public:
  NameParser(Scanner& scanner, const StaticContext& statics) : in_(scanner), statics_(&statics) {}

  const StaticContext& statics() const { return *statics_; }
  void set_statics(const StaticContext& statics) { statics_ = &statics; }
  void set_function_namespace(std::string uri) { function_namespace_ = std::move(uri); }

  std::string_view element_namespace() const { return statics_->namespace_for("").value_or(""); }
  /// A name without a prefix is in `default_uri`.
  QName resolve(const Token& name, std::string_view default_uri);
  QName name(std::string_view what, std::string_view default_uri);
  QName function_name();
  /// `$name`.
  QName variable_name();
  NameTest name_test(std::string_view default_uri);

private:
  std::string_view uri_of_prefix(std::string_view prefix, Offset at);
  std::string braced_uri(const Token& token);

  Scanner& in_;
  const StaticContext* statics_;
  std::string function_namespace_{ns::fn};
};

}  // namespace pando::syntax
