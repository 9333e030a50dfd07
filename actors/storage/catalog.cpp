#include "actors/storage/catalog.hpp"

#include <algorithm>

#include "actors/storage/history.hpp"
#include "actors/storage/whereabouts.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

Located located(Verdict verdict, const Links& links) {
  std::ranges::stable_sort(verdict.hosts, {}, [&links](PeerId id) { return links.remoteness(id); });
  if (const std::optional<PeerId> peer = pinned_peer(verdict.value.version.fields)) {
    verdict.hosts = {*peer};
  }
  return {std::move(verdict.value.name), std::move(verdict.value.version),
          std::move(verdict.hosts)};
}

void hold(const Reading& reading, const store::Version& version) {
  if (reading.hold && version.root) {
    reading.hold->hashes.push_back(*version.root);
  }
}

}  // namespace

Task<Poll> Catalog::insist(const Canvasser::Attempt& attempt, const std::string& subject,
                           const Reading& reading) {
  Poll poll = co_await canvasser_.insist(attempt);
  if (!poll.quorate && reading.tolerate && !poll.tally.votes.empty()) {
    reading.tolerate(poll.shortfall(subject));
  } else {
    poll.require_quorum(subject);
  }
  co_return poll;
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
    documents.push_back(located(std::move(verdict), links_));
  }
  if (!unsettled.empty()) {
    const Proposer::Rule keep = [](std::size_t, const Register&) { return std::nullopt; };
    std::vector<Verdict> chosen = co_await proposer_.decide(unsettled, keep, reading.traffic);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      documents[places[i]] = located(std::move(chosen[i]), links_);
    }
  }
  for (const Located& document : documents) {
    hold(reading, document.version);
  }
  co_return documents;
}

Task<Page> Catalog::list(List request, Reading reading) {
  const std::shared_ptr<Done> in_flight = holds_.begin_read(reading.hold);
  const Canvasser::Attempt scan = [&](const std::shared_ptr<const Roster>& roster) {
    const Scan page{roster->epoch, request.prefix, request.after};
    return canvasser_.poll(Quorum::of_all_ranges(roster), [&](const Contact& holder) {
      return links_.ask<holder_actor>(holder, page, disk_timeout, reading.traffic);
    });
  };
  const std::string subject = request.prefix.starts_with(store::value_prefix)
                                  ? "part of the data"
                                  : fmt::format("part of the data under {}/", request.prefix);
  const Poll poll = co_await insist(scan, subject, reading);
  const std::vector<std::string> names = poll.tally.names();
  std::vector<Located> documents = co_await conclude(poll, names, reading);
  std::erase_if(documents, [](const Located& document) { return !document.version.root; });
  co_return Page{std::move(documents), poll.tally.horizon(), membership_.me().id};
}

Task<std::vector<Located>> Catalog::locate(std::vector<std::string> names, Reading reading) {
  const std::shared_ptr<Done> in_flight = holds_.begin_read(reading.hold);
  const Canvasser::Attempt read = [&](const std::shared_ptr<const Roster>& roster) {
    std::map<PeerId, std::vector<std::string>> held;
    for (const std::string& name : names) {
      for (const PeerId holder : roster->holders(name)) {
        held[holder].push_back(name);
      }
    }
    return canvasser_.poll(Quorum::of_names(roster, names), [&](const Contact& holder) {
      const Read question{roster->epoch, std::move(held[holder.id])};
      return links_.ask<holder_actor>(holder, question, disk_timeout, reading.traffic);
    });
  };
  const std::string subject = subject_of(names);
  const Poll poll = co_await insist(read, subject, reading);
  co_return co_await conclude(poll, names, reading);
}

Task<std::optional<Located>> Catalog::peek(const std::string& member, const std::string& name,
                                           const Reading& reading) {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  const Member& peer = roster->named(member);
  const Read question{roster->epoch, {name}};
  const Vote vote =
      co_await links_.ask<holder_actor>(peer, question, disk_timeout, reading.traffic);
  if (!roster->holds(peer.id, name)) {
    co_return std::nullopt;
  }
  Located own{name, vote.registers.empty() ? store::Version() : vote.registers.front().version};
  hold(reading, own.version);
  co_return own;
}

Task<Lineage> Catalog::look_up(Lookup request, Reading reading) {
  if (store::name_fault(request.name) && !store::is_hidden_name(request.name)) {
    co_return Lineage{{std::move(request.name)}};
  }
  const std::shared_ptr<Done> in_flight = holds_.begin_read(reading.hold);
  const std::vector<std::string> names{request.name};
  if (request.at) {
    if (std::optional<Located> own = co_await peek(*request.at, request.name, reading)) {
      co_return Lineage{std::move(*own)};
    }
  }
  std::vector<Located> documents = co_await locate(names, reading);
  Lineage lineage{std::move(documents.front())};
  if (!request.with_history || lineage.current.version.number <= store::VersionNumber{1}) {
    co_return lineage;
  }

  const Canvasser::Attempt recall = [&](const std::shared_ptr<const Roster>& roster) {
    return canvasser_.poll(Quorum::of_names(roster, names), [&](const Contact& holder) {
      return recall_at(links_, holder, {roster->epoch, names}, reading.traffic);
    });
  };
  const std::string subject = subject_of(names);
  const Poll past = co_await insist(recall, subject, reading);
  for (Recalled& earlier : recalled(past.tally)) {
    hold(reading, earlier.binding.version);
    lineage.earlier.push_back(std::move(earlier.binding.version));
  }
  co_return lineage;
}

Task<Done> Catalog::on(Release request) {
  holds_.release(request.ticket);
  co_return Done();
}

}  // namespace pando::actors
