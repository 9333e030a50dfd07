#include "index/active/edges/journey.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_crossings = 1'000'000;
constexpr std::size_t most_levels = 1000;

[[noreturn]] void raise_cycle(const Crossing& last) {
  const std::string& id = last.exit.entry.id;
  std::vector<std::string> way;
  for (const Crossing* crossing = &last; crossing != nullptr; crossing = crossing->outer) {
    way.push_back(store::label_of(crossing->from.document));
  }
  raise("FODC0002", "the external edges of '{}' form a cycle: {} -> {}", excerpt(id),
        fmt::join(way.rbegin(), way.rend(), " -> "), last.exit.choice.edges.front().document);
}

[[noreturn]] void raise_dangling(const Crossing& crossing, bool has_document) {
  const std::vector<Edge>& edges = crossing.exit.choice.edges;
  std::vector<std::string_view> targets;
  std::ranges::transform(edges, std::back_inserter(targets), &Edge::document);
  raise("FODC0002", "the external edge of '{}' in {} is dangling: {} {}",
        excerpt(crossing.exit.entry.id), store::label_of(crossing.from.document),
        has_document ? "no element has that ax:id in" : "there is no document",
        fmt::join(targets, " or "));
}

}  // namespace

const Replica& Journey::run(const store::Binding& root) {
  const Visit visit = visit_to(root, {{"", Reach::of_root(errand_.projection)}}, true);
  std::exception_ptr failure;
  for (const Route& route : all_routes({root}, 1)) {
    try {
      arrive(root, std::move(travel(route.host, visit).front()), nullptr);
      break;
    } catch (const store::Unreachable&) {
      failure = std::current_exception();
    }
  }
  if (replicas_.empty()) {
    std::rethrow_exception(failure);
  }
  for (std::size_t done = 0, level = 0; done < crossings_.size(); ++level) {
    if (level == most_levels || crossings_.size() > most_crossings) {
      raise("XPDY0130", "{} leads over more than {} external edges, or {} in a row", root.name,
            most_crossings, most_levels);
    }
    std::map<Names, std::vector<Crossing*>> groups;
    for (; done < crossings_.size(); ++done) {
      Crossing& crossing = crossings_[done];
      const Choice& choice = crossing.exit.choice;
      const std::vector<Names> ways = destinations(crossing.exit, *crossing.tried);
      if (ways.empty() && !choice.has_own && !choice.takes_all &&
          !destinations(crossing.exit, {}).empty()) {
        raise_cycle(crossing);
      }
      for (const Names& way : ways) {
        groups[way].push_back(&crossing);
        if (choice.takes_all) {
          crossing.tried->insert(way.front());
        }
      }
    }
    for (auto& [names, crossings] : groups) {
      cross(existing(names), std::move(crossings));
    }
  }
  return replicas_.front();
}

std::vector<Journey::Names> Journey::destinations(const Exit& exit,
                                                  const std::set<std::string>& tried) {
  const Qualifier& qualifier = errand_.qualifier;
  std::set<std::string> names;
  for (const Edge& edge : exit.choice.edges) {
    const bool qualifies = qualifier.kind != Qualifier::Kind::peer || edge.peer == qualifier.peer ||
                           sites_.lies_at(library_.current(edge.document), qualifier.peer);
    if (qualifies && !tried.contains(edge.document)) {
      names.insert(edge.document);
    }
  }
  std::vector<Names> ways;
  for (const std::string& name : names) {
    if (ways.empty() || exit.choice.takes_all) {
      ways.emplace_back();
    }
    ways.back().push_back(name);
  }
  return ways;
}

std::vector<store::Binding> Journey::existing(const Names& names) {
  std::vector<store::Binding> documents;
  std::exception_ptr failure;
  for (const std::string& name : names) {
    try {
      if (store::Binding document = library_.current(name); document.version.root) {
        documents.push_back(std::move(document));
      }
    } catch (const store::Unreachable&) {
      failure = std::current_exception();
    }
  }
  if (documents.empty() && failure) {
    std::rethrow_exception(failure);
  }
  return documents;
}

/// What one replica lacks, or cannot give now, is sought in the next.
void Journey::cross(const std::vector<store::Binding>& documents,
                    std::vector<Crossing*> crossings) {
  const auto entries = [&crossings] {
    std::vector<Entry> left;
    for (const Crossing* crossing : crossings) {
      left.push_back(crossing->exit.entry);
    }
    return left;
  };
  std::exception_ptr failure;
  for (const Route& route : routes(documents, entries())) {
    const store::Binding& document =
        *std::ranges::find(documents, route.document, &store::Binding::name);
    std::vector<Piece> pieces;
    try {
      pieces = travel(route.host, visit_to(document, entries(), false));
    } catch (const store::Unreachable& cause) {
      failure = std::make_exception_ptr(store::Unreachable(
          fmt::format("cannot follow an external edge to {}: {}", document.name, cause.what())));
      continue;
    }
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      if (pieces[i].top) {
        Crossing& crossing = *std::exchange(crossings[i], nullptr);
        crossing.tried->insert(document.name);
        crossing.found.push_back(&arrive(document, std::move(pieces[i]), &crossing));
      }
    }
    std::erase(crossings, nullptr);
    if (crossings.empty()) {
      return;
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
  raise_dangling(*crossings.front(), !documents.empty());
}

Replica& Journey::arrive(const store::Binding& document, Piece piece, const Crossing* outer) {
  Replica& replica = replicas_.emplace_back(Replica{
      document.name, document.version.fields.contains(store::field::edges), std::move(piece)});
  for (const Exit& exit : replica.piece.exits) {
    // The top of a piece may itself lead on, to yet another replica of the same node.
    const bool leads_on = outer != nullptr && exit.entry.id == outer->exit.entry.id;
    Crossing& crossing = crossings_.emplace_back(
        Crossing{exit, replica, outer,
                 leads_on ? outer->tried
                          : std::make_shared<std::set<std::string>>(std::set{document.name})});
    replica.crossings.emplace(exit.entry.id, &crossing);
    for (const Crossing* above = outer; !leads_on && above != nullptr; above = above->outer) {
      if (above->exit.entry.id == exit.entry.id && !exit.choice.edges.empty()) {
        raise_cycle(crossing);
      }
    }
  }
  return replica;
}

Visit Journey::visit_to(const store::Binding& document, std::vector<Entry> entries, bool is_root) {
  const Qualifier& qualifier = errand_.qualifier;
  return {document,
          std::move(entries),
          errand_.projection,
          qualifier,
          qualifier.kind == Qualifier::Kind::peer &&
              (!is_root || sites_.lies_at(document, qualifier.peer)),
          errand_.forced[document.name]};
}

std::vector<Piece> Journey::travel(const std::string& host, const Visit& visit) {
  return host.empty() || errand_.needs_places ? pay_visit(library_.stored(visit.document), visit)
                                              : pieces_in(visit, sites_.send(host, visit));
}

}  // namespace pando::active
