#include "actors/views/peer_host.hpp"

#include <algorithm>

#include "actors/storage/whereabouts.hpp"
#include "actors/views/keeper.hpp"
#include "actors/views/registry.hpp"

namespace pando::actors {
namespace {

/// One round of extraction takes this many documents, which bounds its requests.
constexpr std::size_t round_limit = 8192;
constexpr Duration weigh_timeout = 1s;

using Sizes = std::vector<std::optional<views::Size>>;

/// A simulation gives turns only to the threads of stages.
Settings on_one_thread(Settings settings) {
  settings.threads = 1;
  return settings;
}

Task<Sizes> weigh_all(Site site, std::vector<views::View> all, std::shared_ptr<Traffic> traffic) {
  std::map<PeerId, std::vector<std::size_t>> places;
  for (std::size_t i = 0; i < all.size(); ++i) {
    places[all[i].keeper].push_back(i);
  }
  std::map<PeerId, Task<Weights>> answers;
  const std::shared_ptr<const Roster> roster = site.membership.roster();
  for (const auto& [keeper, kept] : places) {
    Weigh question;
    for (const std::size_t place : kept) {
      question.views.push_back(all[place].id);
    }
    if (const Member* member = roster->find(keeper);
        member != nullptr && !site.links.suspect(keeper)) {
      answers.emplace(keeper,
                      site.links.ask<view_actor>(*member, question, weigh_timeout, traffic));
    }
  }
  Sizes sizes(all.size());
  for (auto& [keeper, answer] : answers) {
    try {
      const Weights weights = co_await answer;
      for (std::size_t i = 0; i < weights.sizes.size(); ++i) {
        const std::size_t place = places[keeper].at(i);
        if (sizes[place] = weights.sizes[i]; !sizes[place]) {
          site.directory.withdraw(all[place]);
        }
      }
    } catch (const Unreachable&) {
      // Its views are passed over.
    }
  }
  co_return sizes;
}

}  // namespace

PeerHost::PeerHost(const Site& site, Settings settings)
    : Host(site.store, on_one_thread(settings)), site_(site), network_(site, settings, false) {}

store::Weights PeerHost::weights() const {
  return site_.experience.weights;
}

std::string PeerHost::name_of(PeerId peer) const {
  return network_.caller().wait([&membership = site_.membership, peer](Self&) {
    const Member* const member = membership.roster()->find_any(peer);
    return ready(member != nullptr ? member->name : hex(peer));
  });
}

std::shared_ptr<store::Checkout> PeerHost::checkout() {
  return std::make_shared<PeerCheckout>(site_, settings(), false);
}

std::vector<views::View> PeerHost::look_up(const views::Keys& keys) {
  std::vector<views::View> found =
      network_.caller().wait([&directory = site_.directory, keys, traffic = network_.traffic()](
                                 Self&) { return directory.look_up(keys, traffic); });
  cost_.views_found += found.size();
  return found;
}

Sizes PeerHost::weigh(std::span<const views::View* const> all) {
  std::vector<views::View> copies;
  for (const views::View* view : all) {
    copies.push_back(*view);
  }
  return all.empty()
             ? Sizes()
             : network_.caller().wait([site = site_, copies, traffic = network_.traffic()](Self&) {
                 return weigh_all(site, copies, traffic);
               });
}

std::map<PeerId, RunExtraction> PeerHost::assign(const JoinedPattern& view,
                                                 std::span<const store::Binding> documents) const {
  return network_.caller().wait(
      [site = site_, view, all = std::vector(documents.begin(), documents.end())](Self&) {
        const std::shared_ptr<const Roster> roster = site.membership.roster();
        std::map<PeerId, RunExtraction> stages;
        const auto load = [&](PeerId id) {
          const auto stage = stages.find(id);
          return std::pair(site.links.suspect(id),
                           stage == stages.end() ? 0 : stage->second.documents.size());
        };
        for (const store::Binding& document : all) {
          const Holders holders =
              Whereabouts::of(*roster, document.name, document.version.fields).peers;
          const PeerId host = holders.empty() ? site.id : std::ranges::min(holders, {}, load);
          stages.try_emplace(host, RunExtraction{view}).first->second.documents.push_back(document);
        }
        return ready(std::move(stages));
      });
}

void PeerHost::extract(const JoinedPattern& view, std::span<const store::Binding> documents,
                       Callback<void(views::Extract)> take) {
  for (std::size_t first = 0; first < documents.size(); first += round_limit) {
    const std::map<PeerId, RunExtraction> stages =
        assign(view, documents.subspan(first, std::min(round_limit, documents.size() - first)));
    for (const auto& [host, stage] : start_stages(network_, stages)) {
      std::span<const store::Binding> left = stages.at(host).documents;
      try {
        read(stage, [&](const Frame& frame) {
          take(store::codec::decode<views::Extract>(frame.bytes));
          left = left.subspan(1);
          return true;
        });
      } catch (const Unreachable&) {
        Host::extract(view, left, take);
      }
    }
  }
}

void PeerHost::delegate(const views::Plan& plan, const views::Documents& documents,
                        BatchSink sink) {
  stream(plan.site, RunViewPlan{plan, documents, settings().memory_limit},
         [sink](const Frame& frame) { return sink(frame.bytes); });
}

void PeerHost::read(const Started& stage, Callback<bool(const Frame&)> sink) {
  read_stage(network_, stage, [&](const Frame& frame) {
    if (frame.kind != Frame::Kind::summary) {
      return sink(frame);
    }
    cost_ += wire::decode<store::Statistics>(frame.bytes);
    return true;
  });
}

void PeerHost::note_lag() {
  network_.caller().inbox().post([&keeper = site_.keeper](Self&) { keeper.note_lag(); });
}

void PeerHost::pause() {
  network_.caller().wait([](Self& self) { return self.sleep(25ms); });
}

std::uint64_t PeerHost::random() {
  return network_.caller().wait([](Self& self) { return ready(self.random()); });
}

bool PeerHost::claim(const views::View& view) {
  register_view(*checkout(), {view.name, view.id, id()});
  return true;
}

void PeerHost::announce(const views::View& view) {
  network_.caller().wait([&keeper = site_.keeper, view](Self&) { return keeper.announce(view); });
}

void PeerHost::renounce(const views::View& view) {
  unregister_view(*checkout(), view.name, view.id);
  network_.caller().wait(
      [&directory = site_.directory, view](Self&) { return directory.withdraw(view); });
}

void PeerHost::count(store::Statistics& statistics) const {
  Host::count(statistics);
  network_.count(statistics);
}

}  // namespace pando::actors
