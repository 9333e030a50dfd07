#include "actors/storage/catalog.hpp"

#include <algorithm>
#include <unordered_set>

#include "index/store/name.hpp"

namespace pando::actors {
namespace {

Located located(Verdict verdict) {
  return {std::move(verdict.value.name), std::move(verdict.value.version),
          std::move(verdict.hosts)};
}

std::vector<std::string> checked_names(const std::vector<Change>& changes) {
  std::vector<std::string> names;
  for (const Change& change : changes) {
    store::check_name(change.name);
    names.push_back(change.name);
  }
  if (std::set(names.begin(), names.end()).size() != names.size()) {
    throw std::invalid_argument("a commit changes one name twice");
  }
  return names;
}

}  // namespace

Task<Poll> Catalog::insist(const Round& round, const std::string& subject, const Reading& reading) {
  Patience patience(self_);
  while (true) {
    Poll poll = co_await round(membership_.roster());
    if (poll.quorate) {
      co_return poll;
    }
    if (co_await patience.again(poll)) {
      continue;
    }
    if (!reading.tolerate || poll.tally.votes.empty()) {
      throw Unreachable(poll.shortfall(subject));
    }
    reading.tolerate(poll.shortfall(subject));
    co_return poll;
  }
}

Task<std::vector<Located>> Catalog::conclude(const Poll& poll,
                                             const std::vector<std::string>& names,
                                             const Reading& reading) {
  std::vector<Located> documents;
  std::vector<std::string> unsettled;
  std::vector<std::size_t> places;
  for (const std::string& name : names) {
    Verdict verdict = poll.tally.verdict(name);
    if (!verdict.settled && poll.quorate) {
      unsettled.push_back(name);
      places.push_back(documents.size());
    }
    documents.push_back(located(std::move(verdict)));
  }
  if (!unsettled.empty()) {
    const Proposer::Rule keep = [](std::size_t, const Register&) { return std::nullopt; };
    std::vector<Verdict> chosen = co_await proposer_.decide(unsettled, keep, reading.traffic);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      documents[places[i]] = located(std::move(chosen[i]));
    }
  }
  co_return documents;
}

Task<Page> Catalog::on(List request, Reading reading) {
  const Round scan = [&](const std::shared_ptr<const Roster>& roster) {
    const Scan page{roster->epoch, request.prefix, request.after};
    return canvasser_.poll(Quorum::of_all_ranges(roster), [&](const Contact& holder) {
      return links_.ask<holder_actor>(holder, page, disk_timeout, reading.traffic);
    });
  };
  const std::string subject = fmt::format("part of the data under {}/", request.prefix);
  const Poll poll = co_await insist(scan, subject, reading);
  const std::vector<std::string> names = poll.tally.names();
  std::vector<Located> documents = co_await conclude(poll, names, reading);
  std::erase_if(documents, [](const Located& document) { return !document.version.root; });
  co_return Page{std::move(documents), poll.tally.horizon()};
}

Task<Located> Catalog::locate(std::string name, Reading reading) {
  if (store::name_fault(name)) {
    co_return Located{std::move(name)};
  }
  const std::vector<std::string> names{name};
  const Round read = [&](const std::shared_ptr<const Roster>& roster) {
    const Read request{roster->epoch, names};
    return canvasser_.poll(Quorum::of_names(roster, names), [&](const Contact& holder) {
      return links_.ask<holder_actor>(holder, request, disk_timeout, reading.traffic);
    });
  };
  const Poll poll = co_await insist(read, name, reading);
  std::vector<Located> documents = co_await conclude(poll, names, reading);
  co_return std::move(documents.front());
}

Task<Document> Catalog::on(Download request) {
  const Reading strict;
  Located document = co_await locate(request.name, strict);
  if (request.root && !document.hosts.empty()) {
    document.version.root = request.root;
  }
  if (!document.version.root) {
    co_return Document{document.version};
  }
  const PeerId source = pick_source(document.hosts);
  const std::vector<store::Hash> roots{*document.version.root};
  const Hashes manifest = co_await depot_.manifest_at(source, roots, nullptr);
  const std::shared_ptr<Inlet> blocks =
      co_await depot_.fetch_from(source, manifest.hashes, nullptr);
  co_return Document{document.version, open_outlet(self_, blocks)};
}

PeerId Catalog::pick_source(const std::vector<PeerId>& holders) const {
  return *std::ranges::min_element(
      holders, {}, [this](PeerId id) { return std::pair(!links_.is_own(id), links_.suspect(id)); });
}

Task<Demand> Catalog::on(Offer request) {
  // A source that fails becomes suspect, so each try picks another.
  for (std::uint32_t tries = membership_.roster()->replicas;; --tries) {
    try {
      co_return co_await ask_sources(request);
    } catch (const Unreachable&) {
      if (tries == 0) {
        throw;
      }
    }
  }
}

Task<Demand> Catalog::ask_sources(const Offer& offer) {
  const auto roster = membership_.roster();
  Demand demand;
  std::map<PeerId, Lacking> questions;
  std::map<PeerId, std::unordered_set<store::Hash>> offered;
  for (const auto& [name, blocks] : offer.documents) {
    const PeerId source = demand.sources.emplace_back(pick_source(roster->holders(name)));
    for (const store::Hash& hash : blocks.hashes) {
      if (offered[source].insert(hash).second) {
        questions[source].hashes.push_back(hash);
      }
    }
  }

  std::map<PeerId, Task<Hashes>> answers;
  for (const auto& [source, question] : questions) {
    answers.emplace(source, links_.ask<depot_actor>(*roster->find(source), question, disk_timeout));
  }
  for (auto& [source, answer] : answers) {
    Hashes lacking = co_await answer;
    demand.wanted.emplace(source, std::move(lacking));
  }
  co_return demand;
}

Task<Committed> Catalog::on(Commit request) {
  const std::vector<std::string> names = checked_names(request.changes);
  const auto traffic = std::make_shared<Traffic>();
  // Blocks go first, so that a rival has little time to come between the two phases of the vote.
  co_await spread(request.changes, traffic);

  std::vector<PendingChange> changes;
  for (Change& change : request.changes) {
    changes.emplace_back(std::move(change), WriteId{self_.random()});
  }
  const Proposer::Rule rule = [&](std::size_t i, const Register& current) {
    const std::optional<Register> next = changes[i].apply(current);
    const PeerId source = changes[i].change().content.value_or(Content()).source;
    return next ? std::optional(Proposer::Proposal{*next, source}) : std::nullopt;
  };
  co_await proposer_.decide(names, rule, traffic);

  Committed committed;
  for (const PendingChange& change : changes) {
    committed.results.push_back(change.result());
  }
  traffic->add_to(committed.cost.statistics);
  co_return committed;
}

Task<> Catalog::spread(const std::vector<Change>& changes, std::shared_ptr<Traffic> traffic) {
  std::vector<std::string> names;
  std::vector<Content> contents;
  for (const Change& change : changes) {
    if (change.content) {
      names.push_back(change.name);
      contents.push_back(*change.content);
    }
  }
  if (names.empty()) {
    co_return;
  }
  const Round stock = [&](const std::shared_ptr<const Roster>& roster) {
    std::map<PeerId, Stock> requests;
    for (std::size_t i = 0; i < names.size(); ++i) {
      for (const PeerId holder : roster->holders(names[i])) {
        requests[holder].contents.push_back(contents[i]);
      }
    }
    return canvasser_.poll(Quorum::of_names(roster, names), [&](const Contact& holder) {
      return stock_at(holder, std::move(requests[holder.id]), traffic);
    });
  };
  const std::string subject = subject_of(names);
  const Reading strict;
  co_await insist(stock, subject, strict);
}

Task<Vote> Catalog::stock_at(Contact holder, Stock request, std::shared_ptr<Traffic> traffic) {
  const Cost cost = co_await links_.ask<depot_actor>(holder, request, transfer_timeout, traffic);
  traffic->include(cost.statistics);
  co_return Vote();
}

}  // namespace pando::actors
