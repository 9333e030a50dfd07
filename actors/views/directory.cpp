#include "actors/views/directory.hpp"

#include <algorithm>

#include <boost/multi_index/member.hpp>
#include <boost/multi_index/ordered_index.hpp>
#include <boost/multi_index_container.hpp>

#include "index/views/records.hpp"

namespace pando::actors {
namespace {

namespace multi = boost::multi_index;

/// It names the format of the records.
constexpr const char* record_prefix = "directory.1:";
/// A query would rather do without views than wait longer.
constexpr Duration look_up_timeout = 1s;

struct Listing {
  std::string key;
  views::ViewId id{};
  std::shared_ptr<const Announce> entry;
};

}  // namespace

struct Directory::Lists {
  void add(Announce announced) {
    const auto entry = std::make_shared<const Announce>(std::move(announced));
    by_view().erase(entry->view.id);
    for (const std::string& key : entry->keys) {
      listings.insert({key, entry->view.id, entry});
    }
  }

  using Table = boost::multi_index_container<
      Listing, multi::indexed_by<
                   multi::ordered_non_unique<multi::member<Listing, std::string, &Listing::key>>,
                   multi::ordered_non_unique<multi::member<Listing, views::ViewId, &Listing::id>>>>;

  Table::nth_index<1>::type& by_view() { return listings.get<1>(); }

  Table listings;
};

Directory::Directory(Self& self, Links& links, Membership& membership, store::Store& store,
                     Workers& disk)
    : self_(self),
      links_(links),
      membership_(membership),
      store_(store),
      disk_(disk),
      lists_(std::make_unique<Lists>()) {}

Directory::~Directory() = default;

Task<> Directory::start() {
  std::vector<Announce> stored;
  co_await self_.offload(disk_, [&] {
    views::scan_prefix(store_.snapshot().records(), record_prefix,
                       [&](std::string_view, std::string_view record) {
                         stored.push_back(store::codec::decode<Announce>(record));
                       });
  });
  for (Announce& entry : stored) {
    lists_->add(std::move(entry));
  }
}

Task<> Directory::save(views::ViewId view, std::optional<std::string> record) {
  const std::string key = record_prefix + store::number_key(static_cast<std::uint64_t>(view));
  co_await self_.offload(disk_, [&] {
    store_.transact([&](store::Transaction& transaction) { transaction.set_state(key, record); });
  });
}

Task<> Directory::on(Announce request) {
  const auto known = lists_->by_view().find(request.view.id);
  if (known == lists_->by_view().end() || known->entry->keys != request.keys) {
    const std::string record = store::codec::encode(request);
    co_await save(request.view.id, record);
    lists_->add(std::move(request));
  }
}

Task<> Directory::on(Withdraw request) {
  if (lists_->by_view().erase(request.view) > 0) {
    co_await save(request.view, std::nullopt);
  }
}

Task<FoundViews> Directory::on(FindViews request) const {
  FoundViews found;
  std::set<views::ViewId> seen;
  for (const std::string& key : request.keys) {
    for (auto [at, end] = lists_->listings.equal_range(key);
         at != end && seen.size() < request.most; ++at) {
      if (seen.insert(at->id).second) {
        found.views.push_back(at->entry->view);
      }
    }
  }
  co_return found;
}

// A peer that is asked anyway takes all the keys that it holds.
std::map<PeerId, FindViews> Directory::questions_for(const views::Keys& keys,
                                                     std::uint64_t most) const {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  std::map<PeerId, FindViews> questions;
  const auto cost = [&](PeerId id) {
    const auto [suspect, is_remote, round_trip] = links_.remoteness(id);
    return std::tuple(suspect, is_remote, !questions.contains(id), round_trip);
  };
  for (const std::string& key : keys) {
    FindViews& question = questions[std::ranges::min(roster->holders(key_of(key)), {}, cost)];
    question.keys.push_back(key);
    question.most = most;
  }
  std::erase_if(questions, [this](const auto& entry) { return links_.suspect(entry.first); });
  return questions;
}

Task<std::vector<views::View>> Directory::look_up(views::Keys keys,
                                                  std::shared_ptr<Traffic> traffic,
                                                  std::uint64_t most) {
  std::map<views::ViewId, views::View> found;
  for (unsigned tries = 2; tries > 0 && !keys.empty(); --tries) {
    std::vector<std::pair<FindViews, Task<FoundViews>>> answers;
    for (const auto& [holder, question] : questions_for(std::exchange(keys, {}), most)) {
      answers.emplace_back(question,
                           links_.is_own(holder)
                               ? on(question)
                               : links_.ask<directory_actor>(membership_.member(holder), question,
                                                             look_up_timeout, traffic));
    }
    for (auto& [question, answer] : answers) {
      try {
        FoundViews some = co_await answer;
        for (views::View& view : some.views) {
          found.try_emplace(view.id, std::move(view));
        }
      } catch (const Unreachable&) {
        keys.insert(question.keys.begin(), question.keys.end());
      }
    }
  }
  std::vector<views::View> all;
  for (auto& [id, view] : found) {
    all.push_back(std::move(view));
  }
  std::ranges::sort(all, {}, &views::View::name);
  co_return all;
}

std::map<PeerId, std::vector<std::string>> Directory::holders_of(const views::View& view) const {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  std::map<PeerId, std::vector<std::string>> holders;
  for (const std::string& key : views::keys_of_view(view.pattern)) {
    for (const PeerId holder : roster->holders(key_of(key))) {
      holders[holder].push_back(key);
    }
  }
  return holders;
}

Task<bool> Directory::announce(views::View view) {
  std::vector<Task<Done>> replies;
  for (auto& [holder, keys] : holders_of(view)) {
    replies.push_back(links_.ask<directory_actor>(membership_.member(holder),
                                                  Announce{view, std::move(keys)}, brief_timeout));
  }
  try {
    co_await all_of(std::move(replies));
  } catch (const Unreachable&) {
    co_return false;
  }
  co_return true;
}

Task<> Directory::withdraw(views::View view) {
  std::vector<Task<Done>> replies;
  for (const auto& [holder, keys] : holders_of(view)) {
    replies.push_back(
        links_.ask<directory_actor>(membership_.member(holder), Withdraw{view.id}, brief_timeout));
  }
  try {
    co_await all_of(std::move(replies));
  } catch (const Unreachable&) {
    // Whoever next finds the view, and hears from its keeper that it is gone, tries again.
  }
}

}  // namespace pando::actors
