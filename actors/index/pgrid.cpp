#include "actors/index/pgrid.hpp"

#include <algorithm>

namespace pando::actors {

using paths::Partition;

void PGrid::install(const Install& request) {
  node_ = std::make_shared<Node>(
      Node{request.generation, request.position, {}, paths::ResultCache(policy_)});
}

std::shared_ptr<PGrid::Node> PGrid::node_of(Generation generation) const {
  if (!node_ || node_->generation != generation) {
    throw Busy("its part of the path index is of another generation");
  }
  return node_;
}

PeerId PGrid::pick(const Partition& partition, std::uint64_t salt) const {
  const std::vector<PeerId>& replicas = partition.replicas;
  for (std::size_t tried = 0; tried < replicas.size(); ++tried) {
    if (const PeerId replica = replicas[(salt + tried) % replicas.size()];
        !links_.suspect(replica)) {
      return replica;
    }
  }
  return replicas.at(0);
}

PeerId PGrid::pick(const Partition& partition) const {
  return pick(partition, static_cast<std::uint64_t>(membership_.me().id));
}

template <class Request>
Task<ReplyTo<trie_actor, Request>> PGrid::ask(PeerId peer, Request request,
                                              std::shared_ptr<Traffic> traffic) {
  std::uint64_t& messages = std::is_same_v<Request, Post>     ? traffic_.entry_messages
                            : std::is_same_v<Request, Notify> ? traffic_.cache_messages
                                                              : traffic_.search_messages;
  messages += links_.is_own(peer) ? 0 : 2;
  try {
    const Contact contact = membership_.member(peer).contact();
    co_return co_await links_.ask<trie_actor>(contact, request, disk_timeout, traffic);
  } catch (const Unreachable& failure) {
    throw Busy(failure.what());  // so that the peers on the way back are not taken for lost
  }
}

template <class Request>
Task<ReplyTo<trie_actor, Request>> PGrid::ask_any(Partition partition, Request request,
                                                  std::shared_ptr<Traffic> traffic) {
  const PeerId first = pick(partition);
  try {
    co_return co_await ask(first, request, traffic);
  } catch (const Busy&) {
    if (!links_.suspect(first) || partition.replicas.size() == 1) {
      throw;
    }
  }
  co_return co_await ask(pick(partition), request, traffic);
}

Task<Route> PGrid::route(Key key, std::shared_ptr<Traffic> traffic) {
  const std::shared_ptr<Node> node = node_of(node_ ? node_->generation : Generation{});
  const NextHop question{node->generation, static_cast<paths::TrieKey>(key)};
  Partition partition = node->position.towards(question.key);
  unsigned hops = 0;
  for (; !partition.keys.contains(question.key); ++hops) {
    if (hops == key_bits) {
      throw Busy("the path index has no route to a key");
    }
    Referral referral = co_await ask_any(partition, question, traffic);
    partition = std::move(referral.partition);
  }
  const PeerId owner = pick(partition, static_cast<std::uint64_t>(key));
  co_return Route{membership_.member(owner).contact(), hops};
}

Task<paths::HolderCounts> PGrid::search(Generation generation, paths::PathPattern pattern,
                                        std::shared_ptr<Traffic> traffic) {
  const Search request{generation, pattern.text()};
  // A replica that fails becomes suspect, so the next try picks another.
  for (bool is_last = false;; is_last = true) {
    const Route way = co_await route(static_cast<Key>(pattern.key()), traffic);
    try {
      Matches matches = co_await ask(way.owner.id, request, traffic);
      co_return std::move(matches.answer.holders);
    } catch (const Busy&) {
      if (is_last || !links_.suspect(way.owner.id)) {
        throw;
      }
    }
  }
}

Task<Referral> PGrid::on(NextHop request) {
  co_return Referral{node_of(request.generation)->position.towards(request.key)};
}

Task<Done> PGrid::on(Post request) {
  const std::shared_ptr<Node> node = node_of(request.generation);
  if (request.is_copy) {
    co_return co_await shelve(node, std::move(request));
  }
  const Post empty{request.generation, request.holder, {}, {}, request.is_update};
  // The references lie in one list, so their addresses order them the same in every run.
  std::map<const Partition*, Post> onward;
  Post own = empty;
  for (const auto list : {&Post::added, &Post::removed}) {
    for (paths::Entry& entry : request.*list) {
      const Partition& next = node->position.towards(entry.key);
      Post& post =
          &next == &node->position.own ? own : onward.try_emplace(&next, empty).first->second;
      (post.*list).push_back(std::move(entry));
    }
  }
  std::vector<Task<Done>> sent;
  for (auto& [partition, post] : onward) {
    sent.push_back(ask(pick(*partition), std::move(post)));
  }
  own.is_copy = true;
  for (const PeerId replica : node->position.own.replicas) {
    if (!own.added.empty() || !own.removed.empty()) {
      sent.push_back(links_.is_own(replica) ? shelve(node, own) : ask(replica, own));
    }
  }
  co_await all_of(std::move(sent));
  co_return Done();
}

Task<Done> PGrid::shelve(std::shared_ptr<Node> node, Post post) {
  const auto time = post.is_update ? std::optional(self_.now()) : std::nullopt;
  const std::map<paths::Subscriber, std::int64_t> changes =
      node->shelf.apply(post.holder, post.added, post.removed, time);
  std::vector<Task<Notified>> notices;
  for (const auto& [subscriber, change] : changes) {
    notices.push_back(
        ask(subscriber.peer, Notify{post.generation, subscriber.ticket, post.holder, change}));
  }
  const std::vector<Notified> replies = co_await all_of(std::move(notices));
  auto reply = replies.begin();
  for (const auto& [subscriber, change] : changes) {
    if (!reply++->is_wanted) {
      node->shelf.unsubscribe(subscriber);
    }
  }
  co_return Done();
}

Task<Matches> PGrid::on(Search request) {
  const std::shared_ptr<Node> node = node_of(request.generation);
  paths::ResultCache::Lookup lookup = node->cache.look_up(request.pattern, self_.now());
  if (lookup.holders) {
    co_return Matches{{std::move(*lookup.holders)}};
  }
  Shower shower{request, UINT64_MAX};
  if (lookup.ticket) {
    shower.subscriber = {membership_.me().id, *lookup.ticket};
  }
  try {
    Matches matches = co_await on(shower);
    node->cache.complete(request.pattern, lookup.ticket, &matches.answer, self_.now());
    co_return matches;
  } catch (const std::exception&) {
    node->cache.complete(request.pattern, lookup.ticket, nullptr, self_.now());
    throw;
  }
}

Task<Matches> PGrid::on(Shower request) {
  const std::shared_ptr<Node> node = node_of(request.search.generation);
  const paths::PathPattern pattern(request.search.pattern);
  const std::uint64_t fixed_bits = pattern.range().mask;
  std::vector<Task<Matches>> parts;
  for (const Partition& reference : node->position.references) {
    if (const std::uint64_t fork = node->position.fork_of(reference);
        fork < request.below && (fork & fixed_bits) == 0) {
      const Shower onward{request.search, fork, request.subscriber};
      // A second try could subscribe twice in one partition.
      parts.push_back(request.subscriber ? ask(pick(reference), onward)
                                         : ask_any(reference, onward));
    }
  }
  Matches matches{node->shelf.search(pattern, request.subscriber, self_.now())};
  const std::vector<Matches> others = co_await all_of(std::move(parts));
  for (const Matches& other : others) {
    matches.answer += other.answer;
  }
  co_return matches;
}

Task<Notified> PGrid::on(Notify request) {
  paths::ResultCache& cache = node_of(request.generation)->cache;
  co_return Notified{cache.update(request.ticket, request.holder, request.change, self_.now())};
}

}  // namespace pando::actors
