#include "actors/series/derivation.hpp"

#include <numeric>

#include "actors/query/stage.hpp"
#include "actors/query/stage_pipe.hpp"
#include "actors/query/starting.hpp"
#include "actors/series/board.hpp"
#include "actors/storage/block_cache.hpp"
#include "actors/storage/whereabouts.hpp"
#include "index/database/document_source.hpp"
#include "index/store/codec.hpp"

namespace pando::actors {
namespace {

/// The results of a longer job would not fit in the cache.
constexpr std::size_t most_cached_tasks = 4096;

/// The results of a request's tasks in a peer's cache.
class Results {
public:
  Results(const Site& site, const RunSeries& request)
      : site_(site), request_(request), found_(request.tasks.size()) {
    for (std::size_t task = 0; request.topic && task < found_.size(); ++task) {
      found_[task] = site.cache.find(key_of(task));
    }
  }
  Results(const Results&) = delete;
  Results& operator=(const Results&) = delete;

  ~Results() {
    if (!kept_.empty()) {
      Inbox(site_.peer)
          .post([&board = site_.board, series = request_.versions.front().name,
                 topic = request_.topic.value(),
                 parts = kept_](Self&) { board.advertise(series, topic, parts); });
    }
  }

  /// Null unless it was there at the start.
  const std::string* find(std::size_t task) const { return found_[task].get(); }

  void keep(std::size_t task, std::string_view bytes) {
    if (request_.topic) {
      site_.cache.add(key_of(task), std::make_shared<const std::string>(bytes));
      kept_.push_back(request_.parts[task]);
    }
  }

private:
  store::Hash key_of(std::size_t task) const {
    return store::Hash::of(
        {request_.topic.value().view(), std::to_string(request_.parts.at(task))});
  }

  const Site& site_;
  const RunSeries& request_;
  std::vector<std::shared_ptr<const std::string>> found_;
  std::vector<std::uint32_t> kept_;
};

/// All that it takes to choose a peer for each of some tasks.
struct Choice {
  struct Open {
    std::uint32_t part = 0;
    std::uint32_t track = 0;
    std::uint32_t segment = 0;
    store::Hash block;
  };

  std::vector<store::Binding> versions;
  std::optional<store::Hash> topic;
  std::vector<Open> tasks;
  std::set<PeerId> lost;
};

/// Of those that have a task's segment, the one with the least to do; or this one, if there is
/// none.
PeerId least_busy(Self& self, const Site& site, const Choice& choice, Holders peers,
                  std::map<PeerId, std::size_t>& loads) {
  std::erase_if(peers, [&choice](PeerId id) { return choice.lost.contains(id); });
  if (peers.empty()) {
    return site.id;
  }
  std::swap(peers.front(), peers[self.random() % peers.size()]);
  const PeerId best = std::ranges::min(
      peers, {}, [&](PeerId id) { return std::pair(site.links.suspect(id), loads[id]); });
  ++loads[best];
  return best;
}

Task<std::vector<PeerId>> choose(Self& self, Site site, Choice choice,
                                 std::shared_ptr<Traffic> traffic) {
  Notices derived;
  if (choice.topic) {
    derived = co_await site.board.consult(choice.versions.front().name, *choice.topic, traffic);
    std::erase_if(derived.notices, [&](const Notice& it) { return choice.lost.contains(it.peer); });
  }
  const std::shared_ptr<const Roster> roster = site.membership.roster();
  std::map<std::uint32_t, Notices> fetched;
  std::map<PeerId, std::size_t> loads;
  std::vector<PeerId> hosts;
  for (const Choice::Open& task : choice.tasks) {
    const auto has_result = [&task](const Notice& it) { return has_part(it, task.part); };
    if (const auto it = std::ranges::find_if(derived.notices, has_result);
        it != derived.notices.end()) {
      hosts.push_back(it->peer);
      continue;
    }
    const store::Binding& series = choice.versions[task.track];
    if (!fetched.contains(task.track)) {
      const store::Hash root = series.version.root.value();
      Notices notices = co_await site.board.consult(series.name, root, traffic);
      fetched.emplace(task.track, std::move(notices));
    }
    Holders peers =
        Whereabouts::of(*roster, series.name, series.version.fields).holders(*roster, task.block);
    for (const Notice& notice : fetched[task.track].notices) {
      peers.insert(peers.end(), has_part(notice, task.segment) ? 1 : 0, notice.peer);
    }
    hosts.push_back(least_busy(self, site, choice, std::move(peers), loads));
  }
  co_return hosts;
}

class Derivation {
public:
  Derivation(PeerCheckout& checkout, const RunSeries& whole, const StoredTracks& tracks)
      : checkout_(checkout), whole_(whole), tracks_(tracks), results_(checkout.site(), whole) {}

  void run(BatchSink sink) {
    for (bool more = true; more && next_ < whole_.tasks.size();) {
      try {
        more = run_rest(sink);
      } catch (const Lost& lost) {
        if (!lost_.insert(lost.host).second) {
          throw Unreachable(lost.reason);
        }
      }
    }
  }

private:
  struct Lost {
    PeerId host;
    std::string reason;
  };

  std::vector<PeerId> assign() const {
    Choice choice{whole_.versions, whole_.topic, {}, lost_};
    for (std::size_t index = next_; index < whole_.tasks.size(); ++index) {
      if (const series::Task& task = whole_.tasks[index]; results_.find(index) == nullptr) {
        const std::vector<store::Hash>& segments = tracks_[task.track]->segments();
        choice.tasks.push_back({whole_.parts[index], task.track, task.segment,
                                segments.empty() ? store::Hash() : segments[task.segment]});
      }
    }
    if (choice.tasks.empty()) {
      return {};
    }
    return checkout_.caller().wait([site = checkout_.site(), choice, traffic = checkout_.traffic()](
                                       Self& self) { return choose(self, site, choice, traffic); });
  }

  std::map<PeerId, FrameReader> start(const std::vector<PeerId>& hosts) const {
    const RunSeries blank{whole_.circumstances, whole_.job, whole_.versions, {}, whole_.topic};
    std::map<PeerId, RunSeries> requests;
    auto host = hosts.begin();
    for (std::size_t index = next_; index < whole_.tasks.size(); ++index) {
      if (results_.find(index) == nullptr) {
        RunSeries& request = requests.try_emplace(*host++, blank).first->second;
        request.tasks.push_back(whole_.tasks[index]);
        request.parts.push_back(whole_.parts[index]);
      }
    }
    std::map<PeerId, FrameReader> readers;
    for (const auto& [peer, stage] : start_stages(checkout_, std::move(requests))) {
      if (!stage.inlet) {
        throw Lost{peer, stage.refusal};
      }
      readers.try_emplace(peer, checkout_.caller(), stage.inlet);
    }
    return readers;
  }

  /// Nothing at the end of the stream.
  std::optional<std::string> next_result(PeerId host, FrameReader& reader) const {
    try {
      while (std::optional<Frame> frame = reader.next()) {
        if (!take_aside(checkout_, *frame)) {
          return std::move(frame->bytes);
        }
      }
    } catch (const Unreachable& failure) {
      throw Lost{host, failure.what()};
    }
    return std::nullopt;
  }

  bool run_rest(BatchSink sink) {
    const std::vector<PeerId> hosts = assign();
    std::map<PeerId, FrameReader> readers = start(hosts);
    bool more = true;
    for (auto host = hosts.begin(); more && next_ < whole_.tasks.size(); ++next_) {
      if (const std::string* const cached = results_.find(next_)) {
        more = sink(*cached);
        continue;
      }
      const std::optional<std::string> result = next_result(*host, readers.at(*host));
      if (!result) {
        throw store::Damaged("a stage ended before its last task");
      }
      results_.keep(next_, *result);
      more = sink(*result);
      ++host;
    }
    for (auto reader = readers.begin(); next_ == whole_.tasks.size() && reader != readers.end();
         ++reader) {
      next_result(reader->first, reader->second);
    }
    return more;
  }

  PeerCheckout& checkout_;
  const RunSeries& whole_;
  const StoredTracks& tracks_;
  Results results_;
  std::size_t next_ = 0;
  std::set<PeerId> lost_;
};

}  // namespace

void derive(PeerCheckout& checkout, RunSeries whole, const StoredTracks& tracks, bool reuses,
            BatchSink sink) {
  std::string roots;
  for (const auto& track : tracks) {
    roots += whole.versions.emplace_back(track->binding()).version.root.value().view();
  }
  whole.parts.resize(whole.tasks.size());
  std::iota(whole.parts.begin(), whole.parts.end(), 0);
  // A function may depend on the time, and on the rest of its query.
  if (reuses && checkout.site().board.is_open() && whole.job.functions.empty() &&
      whole.tasks.size() <= most_cached_tasks) {
    whole.topic = store::Hash::of({store::codec::encode(whole.job), roots});
  }
  Derivation(checkout, whole, tracks).run(sink);
}

void run_stage(const Site& site, const RunSeries& request, const std::shared_ptr<Pipe>& pipe) {
  Results results(site, request);
  std::vector<series::Task> open;
  for (std::size_t task = 0; task < request.tasks.size(); ++task) {
    open.insert(open.end(), results.find(task) == nullptr ? 1 : 0, request.tasks[task]);
  }
  std::size_t next = 0;
  const auto send_cached = [&] {
    for (; next < request.tasks.size() && results.find(next) != nullptr; ++next) {
      pipe->write(Frame::Kind::data, *results.find(next));
    }
  };
  send_cached();
  store::Statistics cost;
  if (!open.empty()) {
    const Settings settings = settings_for(request.circumstances, pipe);
    const auto checkout = std::make_shared<PeerCheckout>(site, settings, false);
    for (const auto& [name, version] : request.versions) {
      checkout->pin({name, version});
    }
    const Query query = Query::compile(request.circumstances.text);
    store::DocumentSource source(checkout, query, settings);
    Evaluation(query, source, settings).derive(request.job, open, [&](std::string_view result) {
      results.keep(next++, result);
      const bool is_wanted = pipe->write(Frame::Kind::data, result);
      send_cached();
      return is_wanted;
    });
    source.count(cost);
  }
  write_summary(*pipe, cost);
}

}  // namespace pando::actors
