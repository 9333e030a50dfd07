#include "runtime/sim/view_trial.hpp"

#include <fmt/format.h>

#include "index/store/codec.hpp"
#include "index/views/embedding.hpp"
#include "index/views/lookup.hpp"
#include "index/views/order.hpp"
#include "runtime/sim/query_family.hpp"
#include "xquery/compile/view_definition.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::sim {
namespace {

using namespace std::chrono_literals;
using Verb = views::Order::Verb;
using Clock = std::chrono::steady_clock;
using Milliseconds = std::chrono::duration<double, std::milli>;

constexpr std::size_t cameras = 64;

void ignore(std::string_view /*line*/) {}

JoinedPattern pattern_of(const std::string& query) {
  return views::resolved(pattern_of_view({.main = {query}}));
}

/// As in the paper's Figure 13, with a root that tells the communities apart.
std::string catalog(std::size_t community, std::size_t bytes, std::mt19937_64& random) {
  std::string xml = fmt::format("<catalog{}>", community);
  for (std::size_t camera = 0; camera < cameras; ++camera) {
    xml += fmt::format("<camera><name>{}</name><price>{}</price><specs/><description>", camera,
                       random() % 1000);
    while (xml.size() < bytes * (camera + 1) / cameras) {
      xml += fmt::format("word{} ", random() % 10'000);
    }
    xml += "</description></camera>";
  }
  return xml + fmt::format("</catalog{}>", community);
}

class ViewTrial {
public:
  ViewTrial(actors::World& world, const Scenario& scenario, std::uint64_t seed, ViewRun& run)
      : world_(world),
        peers_(scenario.peers),
        workload_(scenario.view_workload.value()),
        seed_(seed),
        run_(run) {
    world.found(peers_);
    world.sleep(scenario.warm_up);
  }

  /// Peer n belongs to community n modulo their number, and the first of each keeps its view.
  std::string publish() {
    for (std::size_t community = 0; community < workload_.communities; ++community) {
      create(community, fmt::format("community{}", community),
             fmt::format("collection()/catalog{}/camera", community));
    }
    const auto start = std::pair(world_.now(), Clock::now());
    std::vector<std::function<void()>> scripts;
    for (std::size_t peer = 0; peer < peers_; ++peer) {
      scripts.emplace_back([this, peer] { publish_at(peer); });
    }
    for (std::size_t community = 0; community < workload_.communities; ++community) {
      scripts.emplace_back([this, community] { await_all(community); });
    }
    world_.together(std::move(scripts));
    const double megabytes =
        static_cast<double>(peers_ * workload_.documents * workload_.document_bytes) / 1e6;
    return fmt::format(R"({{"megabytes": {:.1f}, "simulated_ms": {:.0f}, "real_ms": {:.0f}}})",
                       megabytes, Milliseconds(world_.now() - start.first).count(),
                       Milliseconds(Clock::now() - start.second).count());
  }

  std::string look_up() {
    QueryFamily family(seed_);
    std::vector<JoinedPattern> views;
    for (std::size_t view = 0; view < workload_.definitions; ++view) {
      const std::string text = family.next_view();
      create(view % peers_, fmt::format("v{}", view), text);
      views.push_back(views::with_kept_columns(pattern_of(text)));
    }
    const JoinedPattern query = pattern_of(family.query());
    const views::Forest forest(query);
    const views::Graph graph(forest);
    const Clock::time_point start = Clock::now();
    const auto useful =
        static_cast<std::size_t>(std::ranges::count_if(views, [&](const JoinedPattern& view) {
          return !embeddings(views::Forest(view), forest, graph).empty();
        }));
    const Milliseconds embedding = Clock::now() - start;

    std::vector<std::string> strategies;
    for (std::size_t strategy = 0; strategy < views::strategy_names.size(); ++strategy) {
      strategies.push_back(
          plan(family.query(), views, static_cast<views::Strategy>(strategy), useful));
    }
    return fmt::format(
        R"({{"views": {}, "useful": {}, "real_embedding_ms": {:.1f}, "strategies": [{}]}})",
        views.size(), useful, embedding.count(), fmt::join(strategies, ", "));
  }

private:
  void create(std::size_t peer, std::string name, std::string query) {
    world_.connect({peer})->view({Verb::create, std::move(name), {std::move(query)}},
                                 {ignore, ignore});
  }

  void publish_at(std::size_t peer) {
    const std::unique_ptr<actors::Client> client = world_.connect({peer});
    std::mt19937_64 random(seed_ * peers_ + peer);
    for (std::size_t number = 0; number < workload_.documents; ++number) {
      const TableRef table = XmlReader().read_bytes(
          catalog(peer % workload_.communities, workload_.document_bytes, random));
      store::Statistics cost;
      client->write({{fmt::format("/{}/{}.xml", peer, number),
                      store::encode_document(table, {.threads = 1, .with_digest = false})}},
                    cost);
    }
  }

  void await_all(std::size_t community) {
    struct AllSeen : std::exception {};
    const std::size_t members = (peers_ - community - 1) / workload_.communities + 1;
    std::size_t left = members * workload_.documents * cameras;
    const auto count = [&](std::string_view bytes) {
      if (!store::codec::decode<views::Event>(bytes).is_addition) {
        run_.violations.emplace_back("a tuple was retracted, though nothing was removed");
      }
      if (--left == 0) {
        throw AllSeen();
      }
    };
    try {
      world_.connect({community})
          ->view({.verb = Verb::watch,
                  .name = fmt::format("community{}", community),
                  .cursor = "start"},
                 {count, ignore});
    } catch (const AllSeen&) {
      // That is the only way in which it ends well.
    }
  }

  std::string plan(const std::string& query, std::span<const JoinedPattern> views,
                   views::Strategy strategy, std::size_t useful) {
    std::size_t entries = 0;
    for (const JoinedPattern& view : views) {
      entries += keys_of_view(view, strategy).size();
    }
    const std::unique_ptr<actors::Client> client = world_.connect({0});
    const auto start = world_.now();
    const store::Statistics cost =
        client->query({.text = {.main = {query}}, .explain = true, .views = strategy, .threads = 1},
                      {}, {ignore, ignore}, nullptr);
    const std::string_view name = views::strategy_names.at(static_cast<std::size_t>(strategy));
    if (cost.views_found < useful) {
      run_.violations.push_back(
          fmt::format("{} finds {} of {} useful views", name, cost.views_found, useful));
    }
    return fmt::format(
        R"({{"name": "{}", "entries": {}, "keys": {}, "found": {}, "messages": {}, "simulated_ms": {:.0f}}})",
        name, entries, keys_of_query(pattern_of(query), strategy).size(), cost.views_found,
        cost.messages, Milliseconds(world_.now() - start).count());
  }

  actors::World& world_;
  std::size_t peers_;
  const ViewWorkload& workload_;
  std::uint64_t seed_;
  ViewRun& run_;
};

}  // namespace

ViewRun run_view_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed) {
  const ViewWorkload& workload = scenario.view_workload.value();
  ViewRun run;
  std::string publishing = "null";
  std::string look_up = "null";
  try {
    world.together({[&] {
      ViewTrial trial(world, scenario, seed, run);
      publishing = workload.communities > 0 ? trial.publish() : publishing;
      look_up = workload.definitions > 0 ? trial.look_up() : look_up;
    }});
  } catch (const std::exception& failure) {
    run.violations.emplace_back(failure.what());
  }
  run.report = fmt::format(R"({{"seed": {}, "passed": {}, "publishing": {}, "look_up": {}}})"
                           "\n",
                           seed, run.violations.empty(), publishing, look_up);
  return run;
}

}  // namespace pando::sim
