#include "actors/storage/holder.hpp"

#include "index/upkeep/collector.hpp"

namespace pando::actors {

void Holder::require_epoch(Epoch epoch) const {
  if (epoch != membership_.roster()->epoch) {
    throw RosterMismatch("it knows of other members");
  }
}

void Holder::require_fence(Epoch fence) const {
  if (membership_.roster()->epoch < fence) {
    require_epoch(fence);
  }
}

template <class Question>
Task<std::invoke_result_t<Question>> Holder::consult(Question question) {
  const Epoch settled = membership_.settled();
  auto vote = co_await self_.offload(disk_, question);
  vote.settled = settled;
  co_return vote;
}

Task<Vote> Holder::on(Read request) {
  require_epoch(request.epoch);
  co_return co_await consult([&] { return acceptor_.read(request.names); });
}

Task<Vote> Holder::on(Scan request) {
  require_epoch(request.epoch);
  co_return co_await consult([&] { return acceptor_.scan(request.prefix, request.after); });
}

Task<Vote> Holder::on(Transfer request) {
  require_fence(request.fence);
  co_await herald_.outlive_old_oath();
  co_return co_await consult([&] { return acceptor_.transfer(request.ranges, request.after); });
}

Task<Vote> Holder::on(Recall request) {
  require_fence(request.fence);
  co_return co_await consult([&] { return acceptor_.recall(request.names, request.after); });
}

Task<Vote> Holder::on(Prepare request) {
  require_epoch(request.ballot.epoch);
  co_await herald_.outlive_old_oath();
  require_epoch(request.ballot.epoch);
  co_return co_await consult([&] { return acceptor_.prepare(request.ballot, request.names); });
}

Task<Vote> Holder::on(Accept request) {
  membership_.roster();
  try {
    require_epoch(request.ballot.epoch);
    const Stock stock{std::move(request.contents)};
    co_await depot_.on(stock);
    const auto arrival = co_await indexer_.prepare(request.registers);
    // The epoch may have ended meanwhile.
    require_epoch(request.ballot.epoch);
    Vote vote = co_await self_.offload(disk_, [&] {
      return acceptor_.accept(request.ballot, request.registers, arrival->digests);
    });
    indexer_.wake();
    co_return vote;
  } catch (const std::exception&) {
    missed_();
    throw;
  }
}

Task<Sifted> Holder::on(Sift request) {
  require_epoch(request.epoch);
  const std::uint64_t run = *(run_ = run_ ? run_ : self_.random());
  co_return co_await consult([&] { return acceptor_.sift(request, run); });
}

Task<> Holder::learn(std::vector<Verdict> verdicts) {
  std::vector<Register> registers;
  std::map<std::string, PeerId> sources;
  for (Verdict& verdict : verdicts) {
    sources[verdict.value.name] = verdict.hosts.front();
    registers.emplace_back(std::move(verdict.value)).hearsay = !verdict.settled;
  }
  const std::vector<Register> news =
      co_await self_.offload(disk_, [&] { return acceptor_.news(std::move(registers)); });
  if (news.empty()) {
    co_return;
  }
  std::vector<Recalled> versions;
  for (const Register& value : news) {
    versions.push_back({{value.name, value.version}, sources[value.name]});
  }
  co_await stock(std::move(versions));
  const auto arrival = co_await indexer_.prepare(news);
  co_await self_.offload(disk_, [&] { acceptor_.learn(news, arrival->digests); });
  indexer_.wake();
  learned_ += news.size();
}

Task<> Holder::learn(std::vector<Recalled> versions) {
  const std::vector<bool> stocked = co_await stock(versions);
  std::vector<store::Binding> found;
  for (std::size_t i = 0; i < versions.size(); ++i) {
    if (stocked[i]) {
      found.push_back(std::move(versions[i].binding));
    }
  }
  co_await self_.offload(disk_, [&] { acceptor_.remember(std::move(found)); });
}

Task<std::vector<bool>> Holder::stock(std::vector<Recalled> versions) {
  const bool all_found = co_await stock_together(versions);
  std::vector<bool> stocked(versions.size(), all_found);
  for (std::size_t i = 0; !all_found && i < versions.size(); ++i) {
    const std::span<const Recalled> alone(&versions[i], 1);
    const bool found = co_await stock_together(alone);
    stocked[i] = found;
  }
  co_return stocked;
}

Task<bool> Holder::stock_together(std::span<const Recalled> versions) {
  Stock request{.is_repair = true};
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
