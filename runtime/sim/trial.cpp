#include "runtime/sim/trial.hpp"

#include <algorithm>
#include <set>

#include "runtime/sim/nemesis.hpp"
#include "runtime/sim/subscriber.hpp"
#include "runtime/sim/user.hpp"

namespace pando::sim {
namespace {

using namespace std::chrono_literals;

/// In multiples of `repair_after`: long enough for the peers' own comparison of all names.
constexpr int patiences_to_calm = 25;

class Trial {
public:
  Trial(actors::World& world, const Scenario& scenario, std::uint64_t seed)
      : world_(world), scenario_(scenario), random_(seed), nemesis_(world, scenario, journal_) {}

  Outcome run() && {
    try {
      world_.together({[this] {
        set_up();
        run_workload();
        nemesis_.restore();
        check();
        check_views();
      }});
    } catch (const std::exception& failure) {
      journal_.violation(failure.what());
    }
    for (Operation& operation : journal_.outcome().operations) {
      operation.usage = world_.usage(operation.id);
    }
    journal_.outcome().upkeep = world_.usage(0);
    return std::move(journal_.outcome());
  }

private:
  /// Calls `work` until it returns true and finds everything in reach.
  void persist(std::string_view aim, const std::function<bool(actors::Client&)>& work) {
    const Time deadline = world_.now() + patiences_to_calm * scenario_.options.repair_after + 30s;
    std::string obstacle;
    for (; world_.now() < deadline; world_.sleep(1s)) {
      try {
        const actors::TraceScope scope({journal_.new_id()});
        if (work(*world_.connect(nemesis_.running()))) {
          return;
        }
        obstacle = shortfall_;
      } catch (const store::Unreachable& failure) {
        obstacle = failure.what();
      }
    }
    throw std::runtime_error(fmt::format("{} did not succeed: {}", aim, obstacle));
  }

  std::size_t view_count() const {
    return scenario_.workload.has(Action::view) ? view_names.size() : 0;
  }

  void set_up() {
    world_.found(scenario_.peers);
    world_.sleep(scenario_.warm_up);
    persist("putting the documents", [this](actors::Client& client) {
      User::stock(client, scenario_.workload);
      return true;
    });
    for (std::size_t view = 0; view < view_count(); ++view) {
      persist("creating a view", [&](actors::Client&) {
        create_view(*world_.connect({view % scenario_.peers}), view);
        return true;
      });
    }
  }

  void run_workload() {
    const Time end = world_.now() + scenario_.length;
    std::vector<std::function<void()>> scripts;
    for (std::size_t user = 0; user < scenario_.workload.clients; ++user) {
      scripts.emplace_back([this, end, seed = random_()] {
        User(world_, scenario_, journal_, seed).work_until(end);
      });
    }
    for (const Fault& fault : scenario_.faults) {
      scripts.emplace_back(
          [this, end, &fault, seed = random_()] { nemesis_.inflict(fault, seed, end); });
    }
    scripts.emplace_back([this, end] {
      for (; world_.now() < end; world_.sleep(1s)) {
        if (const std::optional<std::uint64_t> bytes = world_.peer_memory()) {
          journal_.write([&](Outcome& outcome) { outcome.memory.push_back(*bytes); });
        }
      }
    });
    world_.together(std::move(scripts));
  }

  void check() {
    Versions versions;
    // A write whose client was told of a failure may still be made, until it is read or overruled.
    std::string shortfall;
    try {
      persist("restoring all copies", [&](actors::Client& client) {
        versions = User::read_versions(client, scenario_.workload);
        return is_replicated(client.status(), versions);
      });
    } catch (const std::runtime_error& failure) {
      shortfall = failure.what();
    }
    for (std::string& fault : check_history(journal_.outcome().events, versions)) {
      journal_.violation(std::move(fault));
    }
    if (!shortfall.empty()) {
      journal_.violation(std::move(shortfall));
    } else if (scenario_.workload.scatter) {
      persist("verify", [this](actors::Client& client) {
        const store::Audit audit = client.verify();
        std::ranges::for_each(audit.faults, [this](const auto& it) { journal_.violation(it); });
        return true;
      });
    }
  }

  void check_views() {
    for (std::size_t view = 0; view < view_count(); ++view) {
      persist("watching a view", [&](actors::Client& client) {
        for (std::string& fault : check_events(client, view)) {
          journal_.violation(std::move(fault));
        }
        return true;
      });
    }
  }

  /// Whether each running peer is a member, and each name is up to date at all of its holders that
  /// run.
  bool is_replicated(const actors::NetworkStatus& network, const Versions& versions) {
    std::uint64_t expected = scenario_.workload.documents;
    for (const auto& [name, values] : versions) {
      expected += values.size();
    }
    std::uint64_t held = 0;
    std::uint64_t documents = 0;
    std::uint64_t fullest = 0;
    std::uint64_t moved = 0;
    std::size_t in_reach = 0;
    for (const std::optional<actors::PeerStatus>& peer : network.peers) {
      if (peer) {
        ++in_reach;
        held += peer->versions;
        documents += peer->documents;
        fullest = std::max(fullest, peer->documents);
        moved += peer->repair.names;
      }
    }
    // A lost peer is waited for if there is none to take its place.
    const std::size_t members = network.peers.size();
    const std::size_t copies = std::min<std::size_t>(network.roster.replicas, in_reach);
    const bool has_spare = members > network.roster.replicas;
    shortfall_ = fmt::format(
        "{} of {} members answer, {} ranges lack a holder, and {} of {} versions "
        "are held",
        in_reach, members, network.health.under_replicated, held, expected * copies);

    Outcome& outcome = journal_.outcome();
    const double share =
        std::max(1.0, static_cast<double>(documents) / static_cast<double>(in_reach));
    outcome.members = members;
    outcome.fullest_peer = static_cast<double>(fullest) / share;
    outcome.moved_shares = static_cast<double>(moved) / share;
    return in_reach == nemesis_.running().size() && held >= expected * copies &&
           held <= expected * copies + abandoned_writes(versions) &&
           (network.health.under_replicated == 0 || (in_reach < members && !has_spare));
  }

  /// The names with a write that failed and was never made. One holder may have accepted it, and
  /// counts it as a version until the name is next written.
  std::size_t abandoned_writes(const Versions& versions) {
    std::set<std::string_view> names;
    for (const Event& event : journal_.outcome().events) {
      const auto made = versions.find(event.name);
      if (event.kind == Event::Kind::uncertain &&
          (made == versions.end() || std::ranges::count(made->second, event.value) == 0)) {
        names.insert(event.name);
      }
    }
    return names.size();
  }

  actors::World& world_;
  const Scenario& scenario_;
  std::mt19937_64 random_;
  Journal journal_;
  Nemesis nemesis_;
  std::string shortfall_;
};

}  // namespace

Outcome run_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed) {
  return Trial(world, scenario, seed).run();
}

}  // namespace pando::sim
