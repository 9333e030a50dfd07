#include "runtime/sim/nemesis.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace pando::sim {
namespace {

constexpr std::size_t most_seeds = 3;

Duration draw(const Fault::Span& span, std::mt19937_64& random) {
  return span[0] + Duration(random() % static_cast<std::uint64_t>((span[1] - span[0]).count() + 1));
}

}  // namespace

void Nemesis::inflict(const Fault& fault, std::uint64_t seed, Time end) {
  Random random(seed);
  for (Duration wait = draw(fault.at, random); world_.now() + wait < end;
       wait = draw(*fault.every, random)) {
    world_.sleep(wait);
    strike(fault, random);
    if (!fault.every) {
      return;
    }
  }
}

void Nemesis::strike(const Fault& fault, Random& random) {
  const Duration length = draw(fault.lasts, random);
  if (fault.kind == Fault::Kind::partition) {
    return partition(fault, random, length);
  }
  if (fault.kind == Fault::Kind::join) {
    std::unique_lock lock(mutex_);
    const std::size_t newcomer = states_.size();
    states_.push_back(State::afflicted);
    lock.unlock();
    return start(newcomer);
  }
  const std::optional<std::size_t> victim = pick_victim(random);
  if (!victim) {
    return;
  }
  note(fmt::format("{} p{}", Fault::kind_names.at(static_cast<std::size_t>(fault.kind)),
                   *victim + 1));
  switch (fault.kind) {
    case Fault::Kind::crash:
      world_.crash(*victim);
      world_.sleep(length);
      return start(*victim);
    case Fault::Kind::freeze:
      world_.freeze(*victim, true);
      world_.sleep(length);
      world_.freeze(*victim, false);
      note(fmt::format("thaw p{}", *victim + 1));
      return set(*victim, State::running);
    case Fault::Kind::lose: world_.crash(*victim); return set(*victim, State::gone);
    default: return leave(*victim);
  }
}

void Nemesis::partition(const Fault& fault, Random& random, Duration length) {
  const std::vector<std::size_t> peers = running();
  std::set<std::size_t> side;
  std::string names;
  for (std::size_t picks = 1 + random() % fault.peers; picks > 0 && !peers.empty(); --picks) {
    const std::size_t peer = peers[random() % peers.size()];
    names += side.insert(peer).second ? fmt::format(" p{}", peer + 1) : "";
  }
  note("partition" + names);
  world_.partition(side);
  world_.sleep(length);
  world_.partition({});
  note("heal");
}

void Nemesis::leave(std::size_t peer) {
  try {
    world_.connect({peer})->leave();
  } catch (const std::runtime_error& failure) {
    // It may have gone on without its client, so it is restarted to be sure that it stays.
    note(fmt::format("p{} does not leave: {}", peer + 1, failure.what()));
    world_.crash(peer);
    return start(peer);
  }
  world_.crash(peer);
  set(peer, State::gone);
  note(fmt::format("p{} has left", peer + 1));
}

void Nemesis::restore() {
  for (std::size_t peer = 0; peer < states_.size(); ++peer) {
    if (states_[peer] == State::down) {
      start(peer);
    }
  }
}

std::vector<std::size_t> Nemesis::running() {
  const std::lock_guard lock(mutex_);
  std::vector<std::size_t> peers;
  for (std::size_t peer = 0; peer < states_.size(); ++peer) {
    if (states_[peer] == State::running) {
      peers.push_back(peer);
    }
  }
  return peers;
}

std::optional<std::size_t> Nemesis::pick_victim(Random& random) {
  const std::vector<std::size_t> peers = running();
  if (peers.size() < 2) {
    return std::nullopt;
  }
  const std::size_t victim = peers[random() % peers.size()];
  const std::lock_guard lock(mutex_);
  if (states_[victim] != State::running) {
    return std::nullopt;
  }
  states_[victim] = State::afflicted;
  return victim;
}

void Nemesis::start(std::size_t peer) {
  note(fmt::format("start p{}", peer + 1));
  std::vector<std::size_t> seeds = running();
  seeds.resize(std::min(seeds.size(), most_seeds));
  try {
    world_.start(peer, seeds);
    set(peer, State::running);
  } catch (const std::runtime_error& failure) {
    note(fmt::format("p{} does not start: {}", peer + 1, failure.what()));
    set(peer, State::down);
  }
}

void Nemesis::set(std::size_t peer, State state) {
  const std::lock_guard lock(mutex_);
  states_[peer] = state;
}

void Nemesis::note(std::string what) {
  journal_.write(
      [&](Outcome& outcome) { outcome.faults.emplace_back(world_.now(), std::move(what)); });
}

}  // namespace pando::sim
