#include "actors/overlay/membership.hpp"

namespace pando::actors {

Task<> Membership::start(Standing standing, std::function<void()> on_new_epoch) {
  standing_ = std::move(standing);
  standing_.roster.update(me());
  links_.own(me().id);
  co_await save();
  on_new_epoch_ = std::move(on_new_epoch);
}

std::shared_ptr<const Roster> Membership::roster() const {
  if (!roster_) {
    throw Busy("it has not joined a network yet");
  }
  return roster_;
}

Member Membership::member(PeerId id) const {
  const Member* member = roster()->find_any(id);
  if (!member) {
    throw Unreachable(fmt::format("peer {} is no member", hex(id)));
  }
  return *member;
}

Task<> Membership::adopt(RosterRecord roster) {
  if (checked(roster).network != this->roster()->network) {
    throw Unreachable("it belongs to another network");
  }
  standing_.roster.merge(roster);
  standing_.roster.update(me());
  if (standing_.roster != *roster_) {
    co_await save();
  }
}

Task<> Membership::note_settled(Epoch epoch) {
  standing_.settled = epoch;
  return save();
}

Task<> Membership::note_placed(Epoch epoch) {
  standing_.placed = epoch;
  return save();
}

Task<> Membership::note_left() {
  standing_.has_left = true;
  return save();
}

Task<> Membership::save() {
  const Standing saved = standing_;
  co_await self_.offload(disk_, [&] { saved.save(store_); });
  const bool is_new_epoch = roster_ && roster_->epoch != saved.roster.epoch;
  if (!roster_ || saved.roster != *roster_) {
    roster_ = std::make_shared<const Roster>(saved.roster);
  }
  settled_ = saved.settled;
  placed_ = saved.placed;
  if (is_new_epoch && on_new_epoch_) {
    on_new_epoch_();
  }
}

Task<Greeting> Membership::on(Hello) const {
  roster();
  co_return Greeting{me().id, settled_, placed_};
}

Task<News> Membership::on(Gossip gossip) {
  if (gossip.roster) {
    co_await adopt(*gossip.roster);
  }
  if (roster()->find(gossip.from.id)) {
    links_.set_suspect(gossip.from.id, false);
    overlay_.meet(gossip.from);
  }
  co_return gossip.digest == roster_->digest() ? News() : News{*roster_};
}

Task<RosterRecord> Membership::roster_at(Address address) {
  const Links::Link link = co_await links_.dial(address);
  const Gossip question;
  const News news = co_await self_.ask<member_actor>(link.actor, question, brief_timeout);
  co_return checked(news.roster.value_or(RosterRecord()));
}

Task<bool> Membership::gossip_with(Address address) {
  try {
    const Links::Link link = co_await links_.dial(address);
    const Contact peer{link.id, address};
    const Gossip question{me().contact(), roster()->digest()};
    News news = co_await links_.ask<member_actor>(peer, question, brief_timeout);
    if (news.roster) {
      co_await adopt(*news.roster);
    }
    if (news.roster && *news.roster != *roster_) {
      const Gossip answer{me().contact(), roster_->digest(), *roster_};
      co_await links_.ask<member_actor>(peer, answer, brief_timeout);
    }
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

Task<> Membership::announce(std::size_t most) {
  const std::vector<Member>& members = roster_->members;
  const std::size_t stride = members.size() / std::min(most, members.size());
  std::vector<Task<bool>> exchanges;
  for (std::size_t i = self_.random() % stride; i < members.size(); i += stride) {
    if (members[i].id != me().id) {
      exchanges.push_back(gossip_with(members[i].address));
    }
  }
  co_await all_of(std::move(exchanges));
}

Task<> Membership::maintain(std::vector<Address> seeds) {
  while (true) {
    co_await self_.sleep(period);
    const Member pick = roster_->members[self_.random() % roster_->members.size()];
    visit(pick);
    // A seed may be the only way to members that have all moved.
    if (!seeds.empty() && links_.suspect(pick.id)) {
      gossip_with(seeds[self_.random() % seeds.size()]);
    }
  }
}

Task<> Membership::visit(Member member) {
  if (member.id == me().id) {
    co_return;
  }
  if (co_await gossip_with(member.address)) {
    co_return;
  }
  links_.set_suspect(member.id, true);
  // If it has moved, its neighbours on the ring know where to.
  const Route route = co_await overlay_.lookup(position(member.id));
  if (route.owner.id == member.id && route.owner.address != member.address) {
    co_await gossip_with(route.owner.address);
  }
}

Task<std::map<PeerId, Greeting>> Membership::greet_all(std::shared_ptr<const Roster> roster) {
  std::vector<Task<Greeting>> answers;
  for (const Member& member : roster->members) {
    answers.push_back(links_.ask<member_actor>(member, Hello{}, brief_timeout));
  }
  std::map<PeerId, Greeting> greetings;
  for (Task<Greeting>& answer : answers) {
    try {
      const Greeting greeting = co_await answer;
      greetings.emplace(greeting.id, greeting);
    } catch (const Unreachable&) {
      continue;
    }
  }
  co_return greetings;
}

}  // namespace pando::actors
