#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "xquery/model/static_context.hpp"

namespace pando {

/// The source of one module, in UTF-8.
struct ModuleText {
  std::string text;
  /// What messages call it.
  std::string file = "query";
  /// Its location, which is also its base URI unless it declares another. May be empty.
  std::string uri;
};

struct LibraryText {
  std::string target_namespace;
  ModuleText module;
};

/// Everything that decides what a query compiles to.
struct QueryText {
  ModuleText main;
  std::vector<LibraryText> modules;
  /// Prefixes bound from outside; the empty prefix sets the default element namespace.
  std::vector<NamespaceBinding> namespaces;
  /// External variables that the query may use without declaring them.
  std::vector<QName> variables;
  /// The names of rewrites to leave out; "all" gives the plain evaluator.
  std::vector<std::string> disabled_rewrites;
  /// Whether its documents lie on other peers, so that it pays to ship values in place of nodes.
  bool distributed = false;
  /// The numbers of the ViewSites that the source answers. Without it, none is looked for.
  std::optional<std::vector<std::uint32_t>> viewed;
  /// Whether its upward steps follow inverse edges, as some of its documents are parts of others.
  bool climbs_edges = false;
};

/// Finds the modules of a namespace, given the import's `at` hints as absolute URIs. It returns
/// none if it knows none, or throws an Error that says why.
using ModuleLoader = std::function<std::vector<ModuleText>(const std::string& target_namespace,
                                                           const std::vector<std::string>& hints)>;

}  // namespace pando
