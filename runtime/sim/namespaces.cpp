#include "runtime/sim/namespaces.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include "runtime/child_process.hpp"

namespace pando::sim {
namespace {

constexpr std::size_t most_peers = 200;
constexpr std::string_view subnet = "10.77.0.";

store::File enter_new_namespace() {
  if (unshare(CLONE_NEWNET) != 0) {
    throw std::runtime_error(
        "real partitions and loss need the privilege to make network "
        "namespaces: " +
        store::system_error_text());
  }
  return {"/proc/thread-self/ns/net", O_RDONLY};
}

void enter(const store::File& space) {
  if (setns(space.descriptor(), CLONE_NEWNET) != 0) {
    throw std::runtime_error("cannot enter a network namespace: " + store::system_error_text());
  }
}

/// The words are parted by spaces; no shell sees them.
void run(const std::string& program, std::string_view command) {
  std::vector<std::string> words;
  for (std::size_t start = 0; start < command.size(); start += words.back().size() + 1) {
    words.emplace_back(command.substr(start, command.find(' ', start) - start));
  }
  if (runtime::ChildProcess(words, program).exit_status() != 0) {
    throw std::runtime_error(
        fmt::format("'{} {}' failed; are iproute2 and nftables installed?", program, command));
  }
}

}  // namespace

Namespaces::Namespaces(double loss) : loss_(loss), hub_(enter_new_namespace()) {
  run("ip", "link add hub type bridge");
  run("ip", fmt::format("address add {}254/24 dev hub", subnet));
  run("ip", "link set hub address 02:00:00:00:00:fe up");
}

std::string Namespaces::host_of(std::size_t peer) {
  return fmt::format("{}{}", subnet, peer + 1);
}

void Namespaces::within(std::size_t peer, const std::function<void()>& work) {
  if (!peers_.contains(peer)) {
    add(peer);
  }
  enter(peers_.at(peer));
  try {
    work();
  } catch (const std::exception&) {
    enter(hub_);
    throw;
  }
  enter(hub_);
}

void Namespaces::add(std::size_t peer) {
  if (peer >= most_peers) {
    throw std::runtime_error(fmt::format("namespaces are made for at most {} peers", most_peers));
  }
  const store::File& space = peers_[peer] = enter_new_namespace();
  enter(hub_);
  run("ip", fmt::format("link add port{} type veth peer name wire netns /proc/{}/fd/{}", peer,
                        getpid(), space.descriptor()));
  run("ip", fmt::format("link set port{} master hub up", peer));
  within(peer, [peer] {
    run("ip", fmt::format("address add {}/24 dev wire", host_of(peer)));
    run("ip", "link set wire up");
    run("ip", "link set lo up");
  });
  partition(side_);
}

void Namespaces::partition(std::set<std::size_t> side) {
  side_ = std::move(side);
  for (const auto& [peer, space] : peers_) {
    within(peer, [this, peer = peer] { filter(peer); });
  }
}

void Namespaces::filter(std::size_t peer) {
  std::string rules =
      "flush ruleset ; add table ip faults ; "
      "add chain ip faults arrivals { type filter hook input priority 0 ; }";
  for (const auto& [other, space] : peers_) {
    if (side_.contains(other) != side_.contains(peer)) {
      rules += fmt::format(" ; add rule ip faults arrivals ip saddr {} drop", host_of(other));
    }
  }
  if (loss_ > 0) {
    rules += fmt::format(" ; add rule ip faults arrivals numgen random mod 1000000 < {:.0f} drop",
                         std::max(1.0, loss_ * 1e6));
  }
  run("nft", rules);
}

}  // namespace pando::sim
