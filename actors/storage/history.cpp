#include "actors/storage/history.hpp"

#include <algorithm>

namespace pando::actors {

Task<Vote> recall_at(Links& links, Contact holder, Recall request,
                     std::shared_ptr<Traffic> traffic) {
  Vote all;
  while (true) {
    Vote page = co_await links.ask<holder_actor>(holder, request, disk_timeout, traffic);
    all.settled = std::min(all.settled, page.settled);
    std::ranges::move(page.registers, std::back_inserter(all.registers));
    if (!page.horizon || page.registers.empty()) {
      co_return all;
    }
    const Register& last = all.registers.back();
    request.names.erase(request.names.begin(), std::ranges::find(request.names, last.name));
    request.after = last.version.number;
  }
}

std::vector<Recalled> recalled(const Tally& answers) {
  std::vector<Recalled> versions;
  for (const auto& [holder, vote] : answers.votes) {
    for (const Register& entry : vote.registers) {
      versions.push_back({{entry.name, entry.version}, holder});
    }
  }
  const auto key = [](const Recalled& it) {
    return std::tie(it.binding.name, it.binding.version.number);
  };
  std::ranges::stable_sort(versions, {}, key);
  const auto same = [&](const auto& left, const auto& right) { return key(left) == key(right); };
  versions.erase(std::unique(versions.begin(), versions.end(), same), versions.end());
  return versions;
}

}  // namespace pando::actors
