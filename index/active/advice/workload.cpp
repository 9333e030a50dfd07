#include "index/active/advice/workload.hpp"

#include <algorithm>
#include <numeric>

#include "index/store/codec.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_habits = 256;
constexpr std::size_t most_uses = 32;
constexpr std::size_t longest_text = 64 << 10;
constexpr std::size_t longest_arguments = 1024;

}  // namespace

double Habit::count() const {
  return std::transform_reduce(uses.begin(), uses.end(), 0.0, std::plus(),
                               std::mem_fn(&Use::count));
}

std::string Habit::label() const {
  return request.service.empty() ? excerpt(collapse_whitespace(request.text.main.text))
                                 : request.service;
}

store::QueryRequest Habit::request_with(const Arguments& arguments) const {
  store::QueryRequest with = request;
  with.variables = arguments;
  for (const auto& [name, value] : arguments) {
    if (std::ranges::count(with.text.variables, name) == 0) {
      with.text.variables.push_back(name);
    }
  }
  return with;
}

void Workload::note(const store::QueryRequest& request) {
  if (!request.fragments.empty() || store::codec::encode(request.text).size() > longest_text ||
      store::codec::encode(request.variables).size() > longest_arguments) {
    return;
  }
  const store::Hash key = key_of(request);
  const std::lock_guard lock(mutex_);
  if (habits_.empty()) {
    start_ = std::chrono::steady_clock::now();
  }
  if (habits_.size() == most_habits && !habits_.contains(key)) {
    habits_.erase(
        std::ranges::min_element(habits_, {}, [](const auto& it) { return it.second.count(); }));
  }
  std::vector<Habit::Use>& uses = habits_.try_emplace(key, Habit{request}).first->second.uses;
  auto use = std::ranges::find(uses, request.variables, &Habit::Use::arguments);
  if (use == uses.end()) {
    // With no room left, it takes over the count of the rarest, so the total stays true.
    use = uses.size() < most_uses ? uses.emplace(uses.end())
                                  : std::ranges::min_element(uses, {}, &Habit::Use::count);
    use->arguments = request.variables;
  }
  ++use->count;
}

std::vector<Habit> Workload::habits() const {
  const std::lock_guard lock(mutex_);
  std::vector<Habit> all;
  for (const auto& [key, habit] : habits_) {
    std::ranges::stable_sort(all.emplace_back(habit).uses, std::greater(), &Habit::Use::count);
  }
  std::ranges::sort(all, {}, [](const Habit& it) { return std::pair(-it.count(), it.label()); });
  return all;
}

std::chrono::duration<double> Workload::span() const {
  const std::lock_guard lock(mutex_);
  return habits_.empty() ? std::chrono::seconds() : std::chrono::steady_clock::now() - start_;
}

}  // namespace pando::active
