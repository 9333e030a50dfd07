#include "runtime/sim/real_world.hpp"

#include <csignal>
#include <fstream>
#include <future>
#include <list>
#include <thread>

#include "actors/messaging/workers.hpp"
#include "runtime/child_process.hpp"
#include "runtime/sim/namespaces.hpp"
#include "xquery/eval/query_thread.hpp"

namespace pando::sim {
namespace {

using Clock = std::chrono::steady_clock;
using runtime::ChildProcess;

constexpr std::uint16_t namespace_port = 7400;

class RealWorld final : public actors::World {
public:
  RealWorld(std::string folder, const Scenario& scenario)
      : folder_(std::move(folder)), options_(scenario.options) {
    if (options_.broken_quorum) {
      throw std::runtime_error("only simulated peers can be given a broken quorum");
    }
    if (scenario.has(Fault::Kind::partition) || scenario.weather.loss > 0) {
      namespaces_.emplace(scenario.weather.loss);
    }
    parent_.emplace(1);
  }

  ~RealWorld() override {
    for (const auto& [peer, process] : processes_) {
      process->signal(SIGKILL);
    }
  }

  void together(std::vector<std::function<void()>> scripts) override {
    std::list<QueryThread> threads(scripts.begin(), scripts.end());
    for (QueryThread& thread : threads) {
      thread.join();
    }
  }

  std::chrono::microseconds now() const override {
    return std::chrono::duration_cast<std::chrono::microseconds>(Clock::now() - birth_);
  }
  void sleep(Duration time) override { std::this_thread::sleep_for(time); }

  void found(std::size_t count) override {
    for (std::size_t peer = 0; peer < count; ++peer) {
      start(peer, std::vector<std::size_t>(peer == 0 ? 0 : 1));
    }
  }

  void start(std::size_t peer, const std::vector<std::size_t>& seeds) override {
    const std::vector<std::string> words = node_arguments(peer, seeds);
    std::shared_ptr<ChildProcess> process;
    as_parent([&] {
      const auto spawn = [&] { process = std::make_shared<ChildProcess>(words); };
      namespaces_ ? namespaces_->within(peer, spawn) : spawn();
    });
    const std::optional<std::string> line =
        process->read_line([deadline = Clock::now() + actors::start_patience] {
          if (Clock::now() > deadline) {
            throw store::Unreachable("a peer has not become ready in time");
          }
        });
    if (!line) {
      throw store::Unreachable("a peer has ended before it was ready");
    }
    const std::lock_guard lock(mutex_);
    addresses_[peer] = actors::Address::parse(line->substr(line->find(' ') + 1));
    processes_[peer] = process;
  }

  void crash(std::size_t peer) override {
    const std::lock_guard lock(mutex_);
    processes_.at(peer)->signal(SIGKILL);
    processes_.erase(peer);
  }

  void freeze(std::size_t peer, bool frozen) override {
    const std::lock_guard lock(mutex_);
    processes_.at(peer)->signal(frozen ? SIGSTOP : SIGCONT);
  }

  void partition(const std::set<std::size_t>& side) override {
    as_parent([&] { namespaces_.value().partition(side); });
  }

  std::unique_ptr<actors::Client> connect(const std::vector<std::size_t>& peers) override {
    return std::make_unique<actors::Client>(addresses_of(peers));
  }

  std::optional<std::uint64_t> peer_memory() const override {
    const std::lock_guard lock(mutex_);
    std::uint64_t most = 0;
    for (const auto& [peer, process] : processes_) {
      std::ifstream status(fmt::format("/proc/{}/status", process->id()));
      std::uint64_t kilobytes = 0;
      for (std::string word; kilobytes == 0 && status >> word;) {
        if (word == "RssAnon:") {
          status >> kilobytes;
        }
      }
      most = std::max(most, kilobytes << 10);
    }
    return most;
  }

private:
  std::vector<actors::Address> addresses_of(const std::vector<std::size_t>& peers) const {
    const std::lock_guard lock(mutex_);
    std::vector<actors::Address> addresses;
    for (const std::size_t peer : peers) {
      addresses.push_back(addresses_.at(peer));
    }
    return addresses;
  }

  std::vector<std::string> node_arguments(std::size_t peer,
                                          const std::vector<std::size_t>& seeds) const {
    std::vector<std::string> words{
        "node", fmt::format("--db={}/p{}", folder_, peer + 1), fmt::format("--name=p{}", peer + 1),
        fmt::format("--replicas={}", options_.replicas.value()),
        fmt::format("--repair-after={}",
                    std::chrono::duration<double>(options_.repair_after).count())};
    if (namespaces_) {
      words.push_back(fmt::format("--listen={}:{}", Namespaces::host_of(peer), namespace_port));
      words.emplace_back("--insecure");
    }
    std::string join;
    for (const actors::Address& seed : addresses_of(seeds)) {
      join += (join.empty() ? "--join=" : ",") + seed.text();
    }
    if (!join.empty()) {
      words.push_back(join);
    }
    return words;
  }

  /// A child ends with the thread that started it, so one thread starts them all.
  void as_parent(const std::function<void()>& work) {
    const auto task = std::make_shared<std::packaged_task<void()>>(work);
    std::future<void> done = task->get_future();
    parent_.value().submit([task] { (*task)(); });
    done.get();
  }

  std::string folder_;
  actors::PeerOptions options_;
  Clock::time_point birth_ = Clock::now();
  std::optional<Namespaces> namespaces_;
  std::optional<actors::Workers> parent_;
  mutable std::mutex mutex_;
  std::map<std::size_t, actors::Address> addresses_;
  std::map<std::size_t, std::shared_ptr<ChildProcess>> processes_;
};

}  // namespace

std::unique_ptr<actors::World> make_real_world(const std::string& folder,
                                               const Scenario& scenario) {
  return std::make_unique<RealWorld>(folder, scenario);
}

}  // namespace pando::sim
