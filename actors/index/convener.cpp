#include "actors/index/convener.hpp"

#include <algorithm>

#include "actors/storage/quorum.hpp"

namespace pando::actors {
namespace {

constexpr unsigned most_attempts = 3;
/// A partition with fewer entries is never worth dividing again.
constexpr std::uint64_t light_load = 64;

}  // namespace

Task<> Convener::on(Convene) {
  // Whoever asks meanwhile hears the outcome by the proclamation.
  if (is_convening_ || (last_roll_ && self_.now() - *last_roll_ < oath_length / 6)) {
    co_return;
  }
  is_convening_ = true;
  try {
    co_await convene();
  } catch (const std::exception& failure) {
    is_convening_ = false;
    throw Busy(failure.what());
  }
  is_convening_ = false;
}

Task<> Convener::convene() {
  for (unsigned attempt = 1; attempt <= most_attempts; ++attempt) {
    const std::shared_ptr<const Roster> roster = membership_.roster();
    const std::vector<PeerId> peers = peers_up(roster);
    try {
      if (!layout_ || layout_->epoch != roster->epoch || layout_->peers != peers ||
          layout_->is_lopsided) {
        co_await build(roster, peers);
      }
      const bool is_proclaimed = co_await call_roll(roster, layout_.value());
      if (is_proclaimed) {
        co_return;
      }
    } catch (const Unreachable&) {
      layout_.reset();  // a peer that is lost is now suspect, and is left out next time
    }
  }
  throw Unreachable("the peers do not hold still for the path index");
}

std::vector<PeerId> Convener::peers_up(const std::shared_ptr<const Roster>& roster) const {
  std::vector<PeerId> peers;
  std::map<PeerId, Vote> votes;
  for (const Member& member : roster->members) {
    if (links_.is_own(member.id) || !links_.suspect(member.id)) {
      votes[peers.emplace_back(member.id)] = {};
    }
  }
  if (peers.size() < roster->members.size() && !Quorum::of_all_ranges(roster).met(votes)) {
    throw Unreachable("too many peers are out of reach for the path index");
  }
  return peers;
}

Task<> Convener::build(std::shared_ptr<const Roster> roster, std::vector<PeerId> peers) {
  layout_.reset();
  std::vector<Task<Sampled>> sampling;
  for (const PeerId peer : peers) {
    sampling.push_back(links_.ask<roll_actor>(*roster->find(peer), TakeSample{}, disk_timeout));
  }
  const std::vector<Sampled> answers = co_await all_of(std::move(sampling));
  std::vector<paths::Sample> samples;
  for (const Sampled& answer : answers) {
    samples.insert(samples.end(), answer.samples.begin(), answer.samples.end());
  }

  const Layout layout{Generation{self_.random()}, roster->epoch, peers};
  std::vector<paths::Position> positions =
      paths::lay_out_trie(peers, std::move(samples), roster->replicas, self_.random());
  std::vector<Task<Done>> installing;
  for (std::size_t i = 0; i < peers.size(); ++i) {
    const Install request{layout.generation, layout.epoch, std::move(positions[i])};
    installing.push_back(links_.ask<roll_actor>(*roster->find(peers[i]), request, disk_timeout));
  }
  co_await all_of(std::move(installing));
  layout_ = layout;
}

Task<bool> Convener::call_roll(std::shared_ptr<const Roster> roster, Layout& layout) {
  const Instant start = self_.now();
  Proclaim proclaim{{layout.generation, self_.random()}};
  std::vector<Task<Oath>> swearing;
  for (const PeerId peer : layout.peers) {
    swearing.push_back(
        links_.ask<roll_actor>(*roster->find(peer), proclaim.roll, transfer_timeout));
  }
  const std::vector<Oath> oaths = co_await all_of(std::move(swearing));
  proclaim.span = std::chrono::ceil<Duration>(self_.now() - start);
  if (proclaim.span > oath_length / 3) {
    co_return false;
  }

  std::set<PeerId> listed;
  std::uint64_t fullest = 0;
  for (std::size_t i = 0; i < oaths.size(); ++i) {
    if (oaths[i].is_whole && oaths[i].settled >= layout.epoch) {
      listed.insert(layout.peers[i]);
    }
    fullest = std::max(fullest, oaths[i].load);
  }
  for (const Member& member : roster->members) {
    if (!listed.contains(member.id)) {
      proclaim.unlisted.push_back(member.id);
    }
  }
  layout.first_load = layout.first_load.value_or(fullest);
  layout.is_lopsided = layout.peers.size() >= std::size_t{2} * roster->replicas &&
                       fullest > 2 * *layout.first_load + light_load;
  for (const PeerId peer : layout.peers) {
    links_.ask<roll_actor>(*roster->find(peer), proclaim, brief_timeout);
  }
  last_roll_ = self_.now();
  co_return true;
}

}  // namespace pando::actors
