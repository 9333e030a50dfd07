#include "xquery/compile/estimates.hpp"

#include <algorithm>

#include <fmt/core.h>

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

}  // namespace pando::ast
