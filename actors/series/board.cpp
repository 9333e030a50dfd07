#include "actors/series/board.hpp"

#include <boost/multi_index/member.hpp>
#include <boost/multi_index/ordered_index.hpp>
#include <boost/multi_index/sequenced_index.hpp>
#include <boost/multi_index_container.hpp>

namespace pando::actors {
namespace {

namespace multi = boost::multi_index;

constexpr Duration lifetime = 10min;
constexpr Duration consult_timeout = 1s;
/// Of all notices, and of one reply, in parts.
constexpr std::size_t most_kept = 1 << 22;
constexpr std::size_t most_given = 4096;

struct Entry {
  std::size_t size() const { return 64 + notice.parts.size(); }

  store::Hash topic;
  Notice notice;
  Instant expiry;
};

using ByTopic = multi::ordered_non_unique<multi::member<Entry, store::Hash, &Entry::topic>>;

}  // namespace

struct Board::Entries {
  /// The oldest first.
  multi::multi_index_container<Entry, multi::indexed_by<multi::sequenced<>, ByTopic>> list;
};

Board::Board(Self& self, Links& links, Membership& membership)
    : self_(self), links_(links), membership_(membership), entries_(std::make_unique<Entries>()) {}

Board::~Board() = default;

void Board::forget_old() {
  auto& list = entries_->list;
  while (!list.empty() && (size_ > most_kept || list.front().expiry <= self_.now())) {
    size_ -= list.front().size();
    list.pop_front();
  }
}

Task<> Board::on(Advertise request) {
  auto& by_topic = entries_->list.get<1>();
  const auto [first, last] = by_topic.equal_range(request.topic);
  const auto earlier = std::find_if(
      first, last, [&request](const Entry& it) { return it.notice.peer == request.notice.peer; });
  std::vector<std::uint32_t>& parts = request.notice.parts;
  if (earlier != last) {
    parts.insert(parts.end(), earlier->notice.parts.begin(), earlier->notice.parts.end());
    size_ -= earlier->size();
    by_topic.erase(earlier);
  }
  std::ranges::sort(parts);
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  size_ += entries_->list.push_back({request.topic, request.notice, self_.now() + lifetime})
               .first->size();
  forget_old();
  co_return;
}

Task<Notices> Board::on(Consult request) {
  forget_old();
  std::vector<const Entry*> all;
  for (auto [entry, last] = entries_->list.get<1>().equal_range(request.topic); entry != last;
       ++entry) {
    all.push_back(&*entry);
  }
  Notices drawn;
  for (std::size_t size = 0; !all.empty() && size < most_given; all.pop_back()) {
    std::swap(all[self_.random() % all.size()], all.back());
    drawn.notices.push_back(all.back()->notice);
    size += all.back()->size();
  }
  co_return drawn;
}

std::optional<Member> Board::keeper_of(const std::string& series, const store::Hash& topic) const {
  const Holders holders = membership_.roster()->holders(series);
  const PeerId id = holders.at(topic.bytes.front() % holders.size());
  return is_open_ && !links_.suspect(id) ? std::optional(membership_.member(id)) : std::nullopt;
}

Task<Notices> Board::consult(std::string series, store::Hash topic,
                             std::shared_ptr<Traffic> traffic) {
  Notices found;
  const std::optional<Member> keeper = keeper_of(series, topic);
  const Consult request{topic};
  try {
    if (keeper) {
      found = co_await links_.ask<series_actor>(*keeper, request, consult_timeout, traffic);
    }
  } catch (const Unreachable&) {
    // The holders will serve.
  }
  std::erase_if(found.notices, [this](const Notice& it) {
    return links_.is_own(it.peer) || links_.suspect(it.peer) ||
           !membership_.roster()->find(it.peer);
  });
  co_return found;
}

void Board::advertise(const std::string& series, const store::Hash& topic,
                      std::vector<std::uint32_t> parts) {
  if (const std::optional<Member> keeper = keeper_of(series, topic); keeper && !parts.empty()) {
    const Advertise request{topic, {membership_.me().id, std::move(parts)}};
    links_.ask<series_actor>(*keeper, request, brief_timeout);
  }
}

}  // namespace pando::actors
