#include "actors/storage/publisher.hpp"

#include <algorithm>
#include <unordered_set>

#include "actors/storage/whereabouts.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

std::vector<std::string> checked_names(const std::vector<Change>& changes) {
  if (changes.empty() || changes.size() > page_size) {
    throw std::invalid_argument(fmt::format("a commit changes from 1 to {} names", page_size));
  }
  std::vector<std::string> names;
  for (const Change& change : changes) {
    store::check_stored_name(change.name);
    names.push_back(change.name);
  }
  if (std::set(names.begin(), names.end()).size() != names.size()) {
    throw std::invalid_argument("a commit changes one name twice");
  }
  return names;
}

}  // namespace

void Publisher::pin(store::Fields& fields) const {
  if (store::placement_of(fields) == store::Placement::here) {
    fields.try_emplace(store::field::peer, hex(membership_.me().id));
    if (const Member peer = membership_.member(pinned_peer(fields).value());
        peer.until != Epoch::never) {
      throw Unreachable(peer.label() + " is no member now");
    }
  }
}

PeerId Publisher::pick_source(const Holders& holders) const {
  return *std::ranges::min_element(holders, {},
                                   [this](PeerId id) { return links_.remoteness(id); });
}

Task<Demand> Publisher::on(Offer request) {
  const std::shared_ptr<Hold> hold = holds_.of(request.ticket);
  for (Offered& document : request.documents) {
    pin(document.fields);
    if (hold) {
      hold->hashes.insert(hold->hashes.end(), document.blocks.begin(), document.blocks.end());
    }
  }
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

Task<Demand> Publisher::ask_sources(const Offer& offer) {
  const auto roster = membership_.roster();
  Demand demand;
  std::map<PeerId, Lacking> questions;
  std::map<PeerId, std::unordered_set<store::Hash>> offered;
  for (const Offered& document : offer.documents) {
    const Whereabouts where = Whereabouts::of(*roster, document.name, document.fields);
    const bool scattered = where.peers.empty();
    demand.sources.push_back(scattered ? PeerId{} : pick_source(where.peers));
    for (const store::Hash& hash : document.blocks) {
      const PeerId source =
          scattered ? pick_source(where.holders(*roster, hash)) : demand.sources.back();
      if (offered[source].insert(hash).second) {
        questions[source].hashes.push_back(hash);
      }
    }
  }

  std::map<PeerId, Task<Hashes>> answers;
  for (const auto& [source, question] : questions) {
    answers.emplace(source,
                    links_.ask<depot_actor>(membership_.member(source), question, disk_timeout));
  }
  for (auto& [source, answer] : answers) {
    Hashes lacking = co_await answer;
    demand.wanted.emplace(source, std::move(lacking));
  }
  co_return demand;
}

Task<Committed> Publisher::on(Commit request) {
  // The hold now lasts as long as this call.
  const std::shared_ptr<Hold> hold = holds_.of(request.ticket);
  holds_.release(request.ticket);

  const std::vector<std::string> names = checked_names(request.changes);
  std::vector<PendingChange> changes;
  for (Change& change : request.changes) {
    pin(change.fields);
    if (!store::is_hidden_name(change.name)) {
      change.fields.try_emplace(store::field::via, hex(membership_.me().id));
    }
    changes.emplace_back(change);
  }
  const auto traffic = std::make_shared<Traffic>();
  const std::string subject = subject_of(names);
  for (bool outdated = true; outdated;) {
    // Blocks go first, so that a rival has little time to come between the two phases of the vote.
    const Epoch epoch = co_await spread(request.changes, subject, traffic);
    const Proposer::Rule rule = [&](std::size_t i, const Register& current) {
      // Blocks that lie apart from their name would be missed by the hand-overs of a new epoch.
      outdated = membership_.roster()->epoch != epoch;
      const std::optional<Register> next = outdated ? std::nullopt : changes[i].apply(current);
      const PeerId source = changes[i].change().content.value_or(Content()).source;
      return next ? std::optional(Proposer::Proposal{*next, source}) : std::nullopt;
    };
    co_await proposer_.decide(names, rule, traffic);
  }

  Committed committed;
  for (const PendingChange& change : changes) {
    committed.results.push_back(change.result());
  }
  traffic->add_to(committed.cost.statistics);
  committed_(by_holder(request.changes, committed.results));
  co_return committed;
}

std::map<PeerId, Published> Publisher::by_holder(
    std::span<const Change> changes, std::span<const store::WriteResult> results) const {
  std::map<PeerId, Published> published;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Change& change = changes[i];
    if (results[i].changed && !store::is_hidden_name(change.name)) {
      const bool has_source = change.content && change.content->source != PeerId{};
      const PeerId holder = has_source ? change.content->source
                                       : pick_source(membership_.roster()->holders(change.name));
      const auto root = change.content ? std::optional(change.content->root) : std::nullopt;
      published[holder].versions.push_back(
          {change.name, {results[i].version, root, 0, change.fields}});
    }
  }
  return published;
}

Task<Epoch> Publisher::spread(const std::vector<Change>& changes, const std::string& subject,
                              std::shared_ptr<Traffic> traffic) {
  const Canvasser::Attempt stock = [&](const std::shared_ptr<const Roster>& roster) {
    Quorum quorum{roster};
    std::map<PeerId, Stock> requests;
    for (const Change& change : changes) {
      const Whereabouts where = Whereabouts::of(*roster, change.name, change.fields);
      if (change.content && !where.peers.empty()) {
        for (const PeerId holder : *quorum.groups.insert(where.peers).first) {
          requests[holder].contents.push_back(*change.content);
        }
      }
      for (const store::Hash& hash : change.scattered) {
        for (const PeerId holder : *quorum.groups.insert(where.holders(*roster, hash)).first) {
          requests[holder].scattered.push_back(hash);
        }
      }
    }
    return canvasser_.poll(std::move(quorum), [&](const Contact& holder) {
      return stock_at(holder, std::move(requests[holder.id]), traffic);
    });
  };
  const Poll poll = co_await canvasser_.insist(stock);
  poll.require_quorum(subject);
  co_return poll.tally.epoch;
}

Task<Vote> Publisher::stock_at(Contact holder, Stock request, std::shared_ptr<Traffic> traffic) {
  const Cost cost = co_await links_.ask<depot_actor>(holder, request, transfer_timeout, traffic);
  traffic->include(cost.statistics);
  co_return Vote();
}

}  // namespace pando::actors
