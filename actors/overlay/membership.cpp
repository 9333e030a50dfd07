#include "actors/overlay/membership.hpp"

namespace pando::actors {
namespace {

/// The key names the record's format.
constexpr std::string_view standing_key = "standing.1";

const Roster& checked(const Roster& roster) {
  if (!roster.well_formed()) {
    throw store::Damaged("a roster is malformed");
  }
  return roster;
}

}  // namespace

std::optional<Standing> Standing::load(const store::Store& store) {
  const std::optional<std::string> record = store.snapshot().state(standing_key);
  if (!record) {
    return std::nullopt;
  }
  auto standing = wire::decode<Standing>(*record);
  checked(standing.roster);
  return standing;
}

Task<> Membership::start(Standing standing) {
  standing_ = std::move(standing);
  links_.own(me().id);
  restate_own_entry();
  return save();
}

void Membership::restate_own_entry() {
  for (Member& member : standing_.roster.members) {
    if (member.id == me().id) {
      standing_.me.since = member.since;
      member = me();
    }
  }
}

std::shared_ptr<const Roster> Membership::roster() const {
  if (!started()) {
    throw Busy("it has not joined a network yet");
  }
  return roster_;
}

Member Membership::member(PeerId id) const {
  const Member* member = roster()->find(id);
  if (!member) {
    throw RosterMismatch("it has not heard of the newest member yet");
  }
  return *member;
}

Task<> Membership::begin_holding() {
  standing_.holding = true;
  return save();
}

Task<> Membership::adopt(Roster roster) {
  if (checked(roster).network != this->roster()->network) {
    throw Unreachable("it belongs to another network");
  }
  standing_.roster.merge(roster);
  restate_own_entry();
  if (standing_.roster != *roster_) {
    co_await save();
  }
}

Task<> Membership::save() {
  const Standing saved = standing_;
  co_await self_.offload(disk_, [&] {
    store_.transact([&](store::Transaction& transaction) {
      transaction.set_state(standing_key, wire::encode(saved).bytes);
    });
  });
  roster_ = std::make_shared<const Roster>(saved.roster);
  holding_ = saved.holding;
}

Task<Greeting> Membership::on(Hello) const {
  roster();
  co_return Greeting{me().id};
}

Task<Roster> Membership::on(Gossip gossip) {
  if (gossip.roster) {
    co_await adopt(*gossip.roster);
    links_.set_suspect(gossip.from.id, false);
    overlay_.meet(gossip.from);
  }
  co_return *roster();
}

Task<Roster> Membership::roster_at(Address address) {
  const Links::Link link = co_await links_.dial(address);
  const Gossip question;
  const Roster roster = co_await self_.ask<member_actor>(link.actor, question, brief_timeout);
  co_return checked(roster);
}

Task<bool> Membership::gossip_with(Address address) {
  try {
    const Links::Link link = co_await links_.dial(address);
    const Contact peer{link.id, address};
    const Gossip gossip{me().contact(), *roster()};
    const Roster theirs = co_await links_.ask<member_actor>(peer, gossip, brief_timeout);
    co_await adopt(theirs);
    if (const Member* member = roster_->find(peer.id)) {
      overlay_.meet(member->contact());
    }
    co_return true;
  } catch (const Unreachable&) {
    co_return false;
  } catch (const store::StoreFailure&) {
    co_return false;
  } catch (const store::Damaged&) {
    co_return false;
  }
}

Task<> Membership::announce() {
  std::vector<Task<bool>> exchanges;
  for (const Member& member : roster_->members) {
    if (member.id != me().id) {
      exchanges.push_back(gossip_with(member.address));
    }
  }
  for (Task<bool>& exchange : exchanges) {
    co_await exchange;
  }
}

Task<> Membership::maintain(std::vector<Address> seeds) {
  while (true) {
    co_await self_.sleep(period);
    const std::size_t members = roster_->members.size();
    const std::size_t pick = self_.random() % members;
    visit(roster_->members[pick]);
    // A seed may be the only way to members that have all moved.
    if (!seeds.empty() && links_.suspect(roster_->members[pick].id)) {
      gossip_with(seeds[self_.random() % seeds.size()]);
    }
  }
}

Task<> Membership::visit(Member member) {
  if (member.id == me().id || co_await gossip_with(member.address)) {
    co_return;
  }
  links_.set_suspect(member.id, true);
  // If it has moved, its neighbours on the ring know where to.
  const Overlay::Route route = co_await overlay_.lookup(position(member.id));
  if (route.owner.id == member.id && route.owner.address != member.address) {
    co_await gossip_with(route.owner.address);
  }
}

}  // namespace pando::actors
