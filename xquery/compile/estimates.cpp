#include "xquery/compile/estimates.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "xquery/compile/scope.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/cast.hpp"

namespace pando::ast {
namespace {

std::optional<Sequence> evident_value(const Expr& expr, const Outlook& outlook) {
  if (expr.kind == Kind::literal) {
    return expr.as<Literal>().value;
  }
  if (expr.kind == Kind::invariant) {
    return evident_value(expr[0], outlook);
  }
  if (expr.kind == Kind::global) {
    const GlobalVariable& global = *expr.as<GlobalReference>().global;
    const auto given =
        std::ranges::find(outlook.variables, global.name, &std::pair<QName, Sequence>::first);
    return global.external && !global.type && given != outlook.variables.end()
               ? std::optional(given->second)
               : std::nullopt;
  }
  Sequence items;
  for (const ExprPtr& part : expr.operands) {
    if (part->kind != Kind::literal) {
      return std::nullopt;
    }
    items.push_back(part->as<Literal>().value);
  }
  return expr.kind == Kind::sequence ? std::optional(items) : std::nullopt;
}

std::string count_line(Source& source, std::optional<std::string_view> uri,
                       std::string_view base_uri, const Sieve& sieve, bool all_known) {
  const std::optional<Candidates> found =
      sieve.patterns.empty() ? std::nullopt : source.candidates(uri, base_uri, sieve);
  if (!found) {
    return fmt::format("by scan: all {} documents", source.collection(uri, base_uri).size());
  }
  const std::string among = found->among == 0 ? "" : fmt::format(" of about {}", found->among);
  return fmt::format("by {}: {}{}{} documents", found->method, all_known ? "" : "at most ",
                     found->names.size(), among);
}

}  // namespace

std::vector<std::string> estimates_for(const Stage& stage, const Outlook& outlook) {
  bool all_known = true;
  const auto atoms_of = [&](std::size_t probe) {
    std::optional<Sequence> value = evident_value(*stage.sieve.probes[probe].expr, outlook);
    all_known = all_known && value;
    return value;
  };
  const Sieve sieve{stage.sieve.bind(atoms_of), stage.alone};
  std::vector<std::string> lines;
  for (const TreePattern& pattern : sieve.patterns) {
    lines.push_back((lines.empty() ? "that matches " : "or ") + pattern.text());
  }
  if (!stage.keyed.patterns.empty()) {
    lines.emplace_back("for the first few probes, only those that an index finds for the key");
  }

  const std::optional<Sequence> uri =
      stage.operands.size() > 1 ? evident_value(stage[0], outlook) : Sequence();
  if (outlook.source && uri && (uri->empty() || is_text(uri->front().type()))) {
    try {
      const auto text = uri->empty() ? std::nullopt : std::optional(uri->front().as_text());
      lines.push_back(
          count_line(outlook.source(), text, stage.statics->base_uri, sieve, all_known));
    } catch (const std::exception&) {
      // The plan stands, though its data is missing or out of reach.
    }
  }
  return lines;
}

std::vector<std::string> routes_for(const Program& program, const Outlook& outlook) {
  struct Opening {
    std::string uri;
    std::string qualifier;
    std::string_view base_uri;
    auto operator<=>(const Opening&) const = default;
  };
  std::set<Opening> openings;
  if (outlook.context_document) {
    openings.insert({*outlook.context_document, "any"});
  }
  const auto note = [&](const Expr& expr) {
    const BuiltinOverload* builtin = expr.kind == Kind::call ? builtin_of(expr) : nullptr;
    const auto text_of = [&](std::size_t operand) {
      const Sequence value = evident_value(expr[operand], outlook).value_or(Sequence());
      return value.size() == 1 ? to_text(value.front()) : "";
    };
    if (builtin != nullptr && builtin->name.local() == "doc") {
      openings.insert(
          {text_of(0), expr.operands.size() > 1 ? text_of(1) : "any", expr.statics->base_uri});
    }
  };
  for (const GlobalVariable& global : program.globals) {
    if (global.value) {
      for_each_subexpression(*global.value, note);
    }
  }
  for (const FunctionDeclaration& function : program.functions) {
    for_each_subexpression(*function.body, note);
  }
  for_each_subexpression(*program.body, note);
  std::vector<std::string> lines;
  for (const auto& [uri, qualifier, base_uri] : openings) {
    try {
      if (Replicas* replicas = outlook.source ? outlook.source().replicas() : nullptr) {
        std::ranges::move(replicas->explain(outlook.source().resolve(uri, base_uri), qualifier),
                          std::back_inserter(lines));
      }
    } catch (const std::exception&) {
      // The plan stands, as above.
    }
  }
  return lines;
}

}  // namespace pando::ast
