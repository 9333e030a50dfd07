#include "runtime/sim/path_trial.hpp"

#include <algorithm>
#include <atomic>

#include <fmt/format.h>

#include "index/paths/path_pattern.hpp"
#include "runtime/sim/path_corpus.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::sim {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t checked_patterns = 50;
constexpr std::size_t operations_a_connection = 16;
/// Long enough for a path that is gone to be withdrawn.
constexpr Duration settling_time = 7s;

store::Write document_with(const Path& path, std::string name) {
  TreeBuilder builder;
  builder.start_document();
  for (const std::string& step : path) {
    builder.start_element(QName(step), {});
  }
  for (std::size_t open = path.size(); open > 0; --open) {
    builder.close();
  }
  builder.end_document();
  return {std::move(name),
          store::encode_document(builder.finish(), {.threads = 1, .with_digest = false})};
}

/// Each path is a document. An update removes one, or puts it back under a new name, and so at
/// other holders.
class PathTrial {
public:
  PathTrial(actors::World& world, const Scenario& scenario, std::uint64_t seed, PathRun& run)
      : world_(world),
        scenario_(scenario),
        workload_(scenario.path_workload.value()),
        seed_(seed),
        run_(run),
        corpus_(workload_.paths, workload_.zipf, seed),
        updates_of_(corpus_.paths().size()) {}

  void run() {
    world_.found(scenario_.peers);
    world_.sleep(scenario_.warm_up);
    const std::unique_ptr<actors::Client> client = world_.connect({0});
    stock(*client);
    const actors::PathTraffic before = traffic_after(1ms, *client);
    std::vector<std::function<void()>> users;
    for (std::size_t user = 0; user < scenario_.workload.clients; ++user) {
      users.emplace_back([this, user] { work(user); });
    }
    world_.together(std::move(users));
    const actors::PathTraffic after = traffic_after(settling_time, *client);
    run_.searches = searches_;
    run_.updates = updates_;
    run_.traffic = {after.search_messages - before.search_messages,
                    after.cache_messages - before.cache_messages,
                    after.entry_messages - before.entry_messages};
    for (std::size_t rank = 0; rank < std::min(checked_patterns, corpus_.patterns().size());
         ++rank) {
      check(*client, paths::PathPattern(corpus_.patterns()[rank]));
    }
  }

private:
  bool is_present(std::size_t document) const { return updates_of_[document] % 2 == 0; }
  std::string name_of(std::size_t document) const {
    return fmt::format("/{:06}-{}.xml", document, (updates_of_[document] + 1) / 2);
  }

  void stock(actors::Client& client) const {
    std::vector<store::Write> writes;
    for (const Path& path : corpus_.paths()) {
      writes.push_back(document_with(path, name_of(writes.size())));
    }
    store::Statistics cost;
    client.write(std::move(writes), cost);
  }

  void search(actors::Client& client, const std::string& pattern) const {
    for (const auto deadline = world_.now() + 1min; !client.holders_of(pattern);
         world_.sleep(100ms)) {
      if (world_.now() > deadline) {
        throw std::runtime_error("the path index does not answer");
      }
    }
  }

  /// Only a search makes the holders post what they owe.
  actors::PathTraffic traffic_after(Duration time, actors::Client& client) const {
    for (const auto end = world_.now() + time; world_.now() < end; world_.sleep(500ms)) {
      search(client, "/no/such/path/at/all");
    }
    actors::PathTraffic sum;
    for (const std::optional<actors::PeerStatus>& peer : client.status().peers) {
      sum.search_messages += peer.value().paths.search_messages;
      sum.cache_messages += peer.value().paths.cache_messages;
      sum.entry_messages += peer.value().paths.entry_messages;
    }
    return sum;
  }

  /// Each user has documents of its own, so the outcome does not depend on their timing.
  void work(std::size_t user) {
    const std::size_t users = scenario_.workload.clients;
    const std::size_t documents = (updates_of_.size() + users - 1 - user) / users;
    std::mt19937_64 random(seed_ * users + user);
    std::unique_ptr<actors::Client> client;
    double owed = 0;
    for (std::size_t turn = 0; user + turn * users < workload_.searches; ++turn, ++searches_) {
      if (turn % operations_a_connection == 0) {
        client = world_.connect({random() % scenario_.peers});
      }
      search(*client, corpus_.draw_pattern(random));
      for (owed += run_.updates_a_search; owed >= 1 && documents > 0; --owed, ++updates_) {
        update(*client, user + users * (random() % documents));
      }
      world_.sleep(scenario_.workload.pause);
    }
  }

  void update(actors::Client& client, std::size_t document) {
    store::Statistics cost;
    client.write(
        {is_present(document) ? store::Write{name_of(document)}
                              : document_with(corpus_.paths()[document], name_of(document))},
        cost);
    ++updates_of_[document];
  }

  void check(actors::Client& client, const paths::PathPattern& pattern) {
    std::string expected;
    for (std::size_t document = 0; document < updates_of_.size(); ++document) {
      std::string path;
      for (const std::string& name : corpus_.paths()[document]) {
        if (pattern.matches(path += '/' + name) && is_present(document)) {
          expected += fmt::format("{}\t{}\n", name_of(document), path);
        }
      }
    }
    std::string found;
    client.paths(pattern.text(), {[&found](std::string_view lines) { found += lines; }});
    if (found != expected) {
      run_.violations.push_back("the paths that match " + pattern.text() + " are not as stored");
    }
  }

  actors::World& world_;
  const Scenario& scenario_;
  const PathWorkload& workload_;
  std::uint64_t seed_;
  PathRun& run_;
  PathCorpus corpus_;
  std::vector<std::size_t> updates_of_;
  std::atomic<std::size_t> searches_ = 0;
  std::atomic<std::size_t> updates_ = 0;
};

}  // namespace

void run_path_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed,
                    PathRun& run) {
  try {
    world.together({[&] { PathTrial(world, scenario, seed, run).run(); }});
  } catch (const std::exception& failure) {
    run.violations.emplace_back(failure.what());
  }
}

void compare_policies(std::span<PathRun> runs) {
  for (PathRun& run : runs) {
    for (const PathRun& other : runs) {
      if (run.policy == paths::CachePolicy::adaptive &&
          other.updates_a_search == run.updates_a_search && other.messages() < run.messages()) {
        run.violations.push_back(fmt::format(
            "with {} updates a search, the adaptive cache takes {} messages, and caching {} {}",
            run.updates_a_search, run.messages(),
            paths::cache_policy_names.at(static_cast<std::size_t>(other.policy)),
            other.messages()));
      }
    }
  }
}

}  // namespace pando::sim
