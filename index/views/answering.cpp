#include "index/views/answering.hpp"

#include <algorithm>

#include "index/views/execution.hpp"
#include "index/views/sorter.hpp"

namespace pando::views {

bool Answering::match(std::uint32_t site, Source& source, store::Checkout& checkout,
                      TupleSink sink) {
  const Answer& answer = *std::ranges::find(answers_, site, &Answer::site);
  Documents& documents = documents_[site];
  while (documents.size() < answer.pattern.trees.size()) {
    documents.push_back(
        documents_for(answer.pattern.trees[documents.size()], answer.alone, source, checkout));
  }
  const Plan& plan = answer.rewriting.plan;
  note_views(plan);
  Execution execution(*host_, documents);
  Sorter sorter(answer.rewriting.ordering, plan.output.size(), sink);
  try {
    return execution.run(plan, [&sorter](const Tuples& tuples) { return sorter.add(tuples); }) &&
           sorter.flush();
  } catch (const Error& error) {
    // The query may well fit in its memory without a sort or a join of tuples.
    if (error.code().local() == "XPDY0130") {
      throw PassedOver(error.message());
    }
    throw;
  } catch (const store::Unreachable& failure) {
    throw PassedOver(failure.what());
  } catch (const store::Damaged& failure) {
    throw PassedOver(failure.what());
  }
}

std::vector<store::Binding> Answering::documents_for(const JoinedPattern::Tree& tree, bool alone,
                                                     Source& source,
                                                     store::Checkout& checkout) const {
  const std::optional<std::string>& uri = tree.origin.uri;
  std::vector<std::string> names;
  if (tree.origin.kind == JoinedPattern::Origin::Kind::document) {
    names = {uri.value()};
  } else {
    const Sieve sieve{{tree.pattern.loosened()}, alone};
    std::optional<Candidates> found = uses_indexes_ && !sieve.patterns.front().is_vague()
                                          ? source.candidates(uri, "", sieve)
                                          : std::nullopt;
    names = found ? std::move(found->names) : source.collection(uri, "");
  }
  std::vector<store::Binding> documents;
  for (std::string& name : names) {
    store::Version version = checkout.current(name);
    if (!version.root || is_encrypted(version)) {
      throw PassedOver("the query is to fail for want of a document");
    }
    if (tree.origin.kind == JoinedPattern::Origin::Kind::document &&
        store::has_calls_on_demand(version.fields)) {
      throw PassedOver("the document's calls run when the query opens it");
    }
    if (version.fields.contains(store::field::edges)) {
      throw PassedOver("a view follows no external edges");
    }
    documents.push_back({std::move(name), std::move(version)});
  }
  return documents;
}

void Answering::note_views(const Plan& plan) {
  if (plan.scan) {
    used_.insert(plan.scan->name);
  }
  for (const Plan& input : plan.inputs) {
    note_views(input);
  }
}

void Answering::count(store::Statistics& statistics) const {
  statistics.views_used.assign(used_.begin(), used_.end());
}

}  // namespace pando::views
