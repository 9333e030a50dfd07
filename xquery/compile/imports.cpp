#include "xquery/compile/imports.hpp"

#include <algorithm>
#include <set>

#include "xquery/compile/static_error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/uri.hpp"

namespace pando::compile {
namespace {

/// The next module to parse is always the first in `text.modules` that some import asks for. What
/// the loader gives goes last, so the order is the same when the modules are all there at the
/// start.
class Importer {
public:
  Importer(QueryText& text, const ModuleLoader& loader, ast::Program& program)
      : text_(text), loader_(loader), program_(program) {
    for (const LibraryText& library : text.modules) {
      supplied_.insert(library.target_namespace);
    }
  }

  std::vector<syntax::Module> run() && {
    add(syntax::parse_module(text_.main, text_.namespaces, program_));
    while (!wanted_.empty()) {
      const std::size_t next = wanted_.extract(wanted_.begin()).value();
      parsed_.insert(next);
      parse_library(text_.modules[next]);
    }
    return std::move(modules_);
  }

private:
  void parse_library(const LibraryText& library) {
    syntax::Module module = syntax::parse_module(library.module, {}, program_);
    if (module.target_namespace != library.target_namespace) {
      raise_at(program_, {static_cast<std::uint32_t>(modules_.size()), 0}, "XQST0059",
               "this module is imported as '{}', but its namespace is '{}'",
               excerpt(library.target_namespace), excerpt(module.target_namespace));
    }
    add(std::move(module));
  }

  void add(syntax::Module module) {
    for (const syntax::Import& import : module.imports) {
      try {
        if (loader_ && !supplied_.contains(import.target_namespace)) {
          load(import, module.statics->base_uri);
        }
        want(import.target_namespace);
      } catch (Error& error) {
        error.locate(program_.locate(import.at));
        throw;
      }
    }
    modules_.push_back(std::move(module));
  }

  void load(const syntax::Import& import, std::string_view base_uri) {
    const std::string& uri = import.target_namespace;
    std::vector<std::string> hints;
    for (const std::string& hint : import.hints) {
      std::string location = resolve_uri(hint, base_uri);
      if (tried_.emplace(uri, location).second) {
        hints.push_back(std::move(location));
      }
    }
    if (!asked_.insert(uri).second && hints.empty()) {
      return;
    }
    for (ModuleText& module : loader_(uri, hints)) {
      keep({uri, std::move(module)});
    }
  }

  /// The same text under two locations is one module.
  void keep(LibraryText library) {
    const bool known = std::ranges::any_of(text_.modules, [&](const LibraryText& other) {
      return other.target_namespace == library.target_namespace &&
             other.module.text == library.module.text;
    });
    if (known) {
      return;
    }
    if (text_.modules.size() >= limits::query_nesting) {
      raise("XPDY0130", "a query may import at most {} modules", limits::query_nesting);
    }
    text_.modules.push_back(std::move(library));
  }

  void want(const std::string& target_namespace) {
    bool found = false;
    for (std::size_t i = 0; i < text_.modules.size(); ++i) {
      if (text_.modules[i].target_namespace == target_namespace) {
        found = true;
        if (!parsed_.contains(i)) {
          wanted_.insert(i);
        }
      }
    }
    if (!found) {
      raise("XQST0059", "no module was found for the namespace '{}'", excerpt(target_namespace));
    }
  }

  QueryText& text_;
  const ModuleLoader& loader_;
  ast::Program& program_;
  std::vector<syntax::Module> modules_;
  /// The namespaces whose modules came with the text, and those that the loader was asked for.
  std::set<std::string> supplied_, asked_;
  /// Each namespace and location that the loader was given.
  std::set<std::pair<std::string, std::string>> tried_;
  /// Indexes into `text_.modules`.
  std::set<std::size_t> wanted_, parsed_;
};

}  // namespace

std::vector<syntax::Module> parse_modules(QueryText& text, const ModuleLoader& loader,
                                          ast::Program& program) {
  return Importer(text, loader, program).run();
}

}  // namespace pando::compile
