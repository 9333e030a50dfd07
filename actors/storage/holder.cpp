#include "actors/storage/holder.hpp"

#include "index/upkeep/collector.hpp"

namespace pando::actors {

void Holder::check_entitled(Epoch epoch) const {
  if (epoch != membership_.roster()->epoch) {
    throw RosterMismatch("it knows of other members");
  }
  if (!membership_.holding()) {
    throw Busy("it has not been handed its data yet");
  }
}

Task<Vote> Holder::on(Read request) {
  check_entitled(request.epoch);
  co_return co_await self_.offload(disk_, [&] { return acceptor_.read(request.names); });
}

Task<Vote> Holder::on(Scan request) {
  check_entitled(request.epoch);
  co_return co_await self_.offload(disk_,
                                   [&] { return acceptor_.scan(request.prefix, request.after); });
}

Task<Vote> Holder::on(Recall request) {
  check_entitled(request.epoch);
  co_return co_await self_.offload(disk_,
                                   [&] { return acceptor_.recall(request.names, request.after); });
}

Task<Vote> Holder::on(Prepare request) {
  check_entitled(request.ballot.epoch);
  co_return co_await self_.offload(
      disk_, [&] { return acceptor_.prepare(request.ballot, request.names); });
}

Task<Vote> Holder::on(Accept request) {
  check_entitled(request.ballot.epoch);
  const Stock stock{std::move(request.contents)};
  co_await depot_.on(stock);
  // The epoch may have ended meanwhile.
  check_entitled(request.ballot.epoch);
  co_return co_await self_.offload(
      disk_, [&] { return acceptor_.accept(request.ballot, request.registers); });
}

Task<> Holder::learn(std::vector<Verdict> verdicts) {
  std::vector<Register> registers;
  std::map<std::string, PeerId> sources;
  for (Verdict& verdict : verdicts) {
    sources[verdict.value.name] = verdict.hosts.front();
    registers.push_back(std::move(verdict.value));
  }
  const std::vector<Register> news =
      co_await self_.offload(disk_, [&] { return acceptor_.news(std::move(registers)); });
  if (news.empty()) {
    co_return;
  }

  Stock stock;
  for (const Register& value : news) {
    if (lies_with_name(value.version)) {
      stock.contents.push_back({*value.version.root, sources[value.name]});
    }
  }
  co_await depot_.on(stock);
  co_await self_.offload(disk_, [&] { acceptor_.learn(news); });
}

Task<> Holder::learn(std::vector<Recalled> versions) {
  const bool all_found = co_await stock(versions);
  std::vector<store::Binding> found;
  for (const Recalled& version : versions) {
    const std::span<const Recalled> alone(&version, 1);
    bool has_blocks = all_found;
    if (!has_blocks) {
      has_blocks = co_await stock(alone);
    }
    if (has_blocks) {
      found.push_back(version.binding);
    }
  }
  co_await self_.offload(disk_, [&] { acceptor_.remember(std::move(found)); });
}

Task<bool> Holder::stock(std::span<const Recalled> versions) {
  Stock request;
  for (const auto& [binding, source] : versions) {
    if (lies_with_name(binding.version)) {
      request.contents.push_back({*binding.version.root, source});
    }
  }
  try {
    co_await depot_.on(request);
  } catch (const store::Damaged&) {
    co_return false;
  }
  co_return true;
}

Task<> Holder::forget_foreign_names(const Roster& roster) {
  const PeerId me = membership_.me().id;
  co_await self_.offload(disk_, [&] {
    acceptor_.forget([&](const store::Binding& binding) {
      return store::is_removed_value(binding) || !roster.holds(me, binding.name);
    });
  });
}

}  // namespace pando::actors
