#include "index/views/planner.hpp"

#include <algorithm>

namespace pando::views {
namespace {

/// A rewriting is taken although it reads this much more, since it spares the documents' holders.
constexpr store::Cost benefit_of_doubt{.read = std::uint64_t{4} << 20};
/// About the least that a table with a value index takes.
constexpr std::uint64_t indexed_table_bytes = std::uint64_t{512} << 10;

bool seeks_values(const Forest& query, const Step& step) {
  const std::uint32_t top = step.kind == Step::Kind::navigate ? step.other : step.node;
  for (std::uint32_t node = top; step.kind < Step::Kind::same_value && node < query.size();
       ++node) {
    if (!query.nodes[node].values.empty() && query.is_at_or_below(node, top)) {
      return true;
    }
  }
  return false;
}

/// That of the view that is made from the most.
Size widest(const Rewriting& rewriting) {
  const auto source_bytes = [](const Use& use) { return use.size.document_bytes; };
  return std::ranges::max(rewriting.uses, {}, source_bytes).size;
}

/// The indexes narrow a view to the same documents as they would the query. They do better only
/// with a key that the pattern lacks, or with one that a large document's own index finds.
bool is_look_up(const ViewSite& site, const Forest& query, const Rewriting& rewriting,
                const Size& size) {
  const bool has_value_index = size.document_bytes >= size.documents * indexed_table_bytes;
  return query.roots.size() == 1 &&
         (site.has_other_keys ||
          (has_value_index &&
           std::ranges::any_of(rewriting.steps, std::bind_front(seeks_values, std::cref(query)))));
}

/// Holders would send about what the views hold, so only a view that is kept here saves traffic.
/// What a look-up finds is small either way.
void estimate(Answer& answer, const ViewSite& site, const Forest& query, const Rewriting& rewriting,
              PeerId here) {
  answer.cost.read = rewriting.cost();
  const Size size = widest(rewriting);
  if (is_look_up(site, query, rewriting, size)) {
    return;
  }
  answer.cost_without.read =
      query.roots.size() * (size.document_bytes + store::opening_cost * size.documents);
  for (const Use& use : rewriting.uses) {
    answer.cost.received += use.view->keeper != here ? use.size.bytes : 0;
    answer.cost_without.received += here != PeerId{} ? use.size.bytes : 0;
  }
}

class Planner {
public:
  Planner(Host& host, std::span<const ViewSite> sites, const std::optional<std::string>& context)
      : host_(host), sites_(sites) {
    for (const ViewSite& site : sites) {
      try {
        patterns_.emplace_back(resolved(site.pattern, context));
      } catch (const Error&) {
        patterns_.emplace_back();  // it is for the query to raise
      }
    }
  }

  std::vector<Answer> plan(Strategy strategy) && {
    Keys keys;
    for (const JoinedPattern& pattern : patterns_) {
      keys.merge(keys_of_query(pattern, strategy));
    }
    views_ = host_.look_up(keys);
    for (const View& view : views_) {
      forests_.emplace_back(view.pattern);
    }
    std::vector<Answer> answers;
    std::vector<bool> is_taken(sites_.size());
    for (std::uint32_t site = 0; site < sites_.size() && !views_.empty(); ++site) {
      const std::optional<std::uint32_t> outer = sites_[site].within;
      if (outer && is_taken[*outer]) {
        is_taken[site] = true;
      } else if (std::optional<Answer> found = answer(site)) {
        answers.push_back(std::move(*found));
        is_taken[site] = true;
      }
    }
    return answers;
  }

private:
  std::optional<Answer> answer(std::uint32_t site) {
    const Forest query(patterns_[site]);
    std::optional<Rewriting> rewriting =
        query.size() > 0 ? rewrite(query, uses_in(query)) : std::nullopt;
    if (!rewriting) {
      return std::nullopt;
    }
    Answer found{site, patterns_[site], sites_[site].alone};
    estimate(found, sites_[site], query, *rewriting, host_.id());
    const store::Weights weights = host_.weights();
    if (weights.price(found.cost) >
        weights.price(found.cost_without) + weights.price(benefit_of_doubt)) {
      return std::nullopt;
    }
    found.rewriting = place(query, std::move(*rewriting));
    return found;
  }

  std::vector<Use> uses_in(const Forest& query) {
    const Graph graph(query);
    std::vector<Use> uses;
    std::vector<const View*> unweighed;
    for (std::size_t i = 0; i < views_.size(); ++i) {
      for (Embedding& nodes : embeddings(forests_[i], query, graph)) {
        uses.push_back({&views_[i], &forests_[i], std::move(nodes)});
        if (sizes_.try_emplace(&views_[i]).second) {
          unweighed.push_back(&views_[i]);
        }
      }
    }
    const std::vector<std::optional<Size>> sizes = host_.weigh(unweighed);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      sizes_[unweighed[i]] = sizes[i];
    }
    std::erase_if(uses, [this](const Use& use) { return !sizes_[use.view]; });
    for (Use& use : uses) {
      use.size = sizes_[use.view].value();
    }
    return uses;
  }

  Host& host_;
  std::span<const ViewSite> sites_;
  std::vector<JoinedPattern> patterns_;
  std::vector<View> views_;
  std::vector<Forest> forests_;
  std::map<const View*, std::optional<Size>> sizes_;
};

}  // namespace

std::vector<Answer> plan_answers(Host& host, std::span<const ViewSite> sites,
                                 const std::optional<std::string>& context, Strategy strategy) {
  return Planner(host, sites, context).plan(strategy);
}

}  // namespace pando::views
