#include "runtime/sim/history.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

namespace pando::sim {
namespace {

using Kind = Event::Kind;

class NameCheck {
public:
  NameCheck(std::string name, const std::vector<Value>& values, std::vector<std::string>& faults)
      : name_(std::move(name)), versions_(1), faults_(faults) {
    versions_.front().latest = Time::min();
    for (const Value& value : values) {
      if (value && !numbers_.try_emplace(*value, versions_.size()).second) {
        report(fmt::format("{} was written twice", *value));
      }
      versions_.push_back({value});
    }
    // One that never comes, so that each has a next.
    versions_.push_back({.earliest = Time::max(), .has_writer = true});
  }

  void check(const std::vector<const Event*>& events) {
    std::size_t uncertain_removals = 0;
    for (const Event* event : events) {
      uncertain_removals += event->kind == Kind::uncertain && !event->value ? 1 : 0;
      constrain(*event);
    }
    for (std::size_t number = 1; number < versions_.size(); ++number) {
      const Version& version = versions_[number];
      if (!version.has_writer && (version.value || uncertain_removals-- == 0)) {
        return report(fmt::format("nobody wrote version {}", number));
      }
    }
    if (order_moments()) {
      std::ranges::for_each(events, [this](const Event* event) { find_version_for(*event); });
    }
  }

private:
  /// With the bounds on the moment at which it took effect.
  struct Version {
    Value value;
    Time earliest = Time::min();
    Time latest = Time::max();
    bool has_writer = false;
  };

  /// The version that an event is known to be about, if there is one.
  std::optional<std::size_t> number_of(const Event& event) const {
    if (event.version) {
      const bool exists = *event.version + 1 < versions_.size();
      return exists && versions_[*event.version].value == event.value ? event.version
                                                                      : std::nullopt;
    }
    const auto found = event.value ? numbers_.find(*event.value) : numbers_.end();
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  void constrain(const Event& event) {
    const std::optional<std::size_t> number = number_of(event);
    if (!number) {
      if (event.kind == Kind::written) {
        report(fmt::format("the acknowledged write of {} is lost", describe(event)));
      } else if (event.kind == Kind::read && (event.value || event.version)) {
        report(fmt::format("a read gave {}, which is not in the history", describe(event)));
      }
      return;
    }
    Version& version = versions_[*number];
    if (event.kind != Kind::uncertain) {
      version.latest = std::min(version.latest, event.end);
    }
    if (event.kind == Kind::read) {
      Time& replaced = versions_[*number + 1].earliest;
      replaced = std::max(replaced, event.start);
      return;
    }
    version.earliest = std::max(version.earliest, event.start);
    if (std::exchange(version.has_writer, true) || event.kind == Kind::refused ||
        (event.expected && !is_expected(*number - 1, *event.expected))) {
      report(
          fmt::format("the write of {} should not have made version {}", describe(event), *number));
    }
  }

  bool is_expected(std::size_t number, std::uint64_t expected) const {
    return number == expected || (expected == 0 && !versions_[number].value);
  }

  bool order_moments() {
    for (std::size_t number = 1; number < versions_.size(); ++number) {
      Version& version = versions_[number];
      version.earliest = std::max(version.earliest, versions_[number - 1].earliest);
      if (version.earliest > version.latest) {
        report(fmt::format("version {} was seen by {} us, but had not been made at {} us", number,
                           version.latest.count(), version.earliest.count()));
        return false;
      }
    }
    for (std::size_t number = versions_.size() - 1; number-- > 0;) {
      versions_[number].latest = std::min(versions_[number].latest, versions_[number + 1].latest);
    }
    return true;
  }

  /// For the events that do not say which version they saw.
  void find_version_for(const Event& event) {
    const bool saw_nothing = event.kind == Kind::read && !event.value && !event.version;
    if (!saw_nothing && event.kind != Kind::refused) {
      return;
    }
    const auto first = std::ranges::lower_bound(versions_, event.start, {}, &Version::latest);
    for (auto number = static_cast<std::size_t>(first - versions_.begin()) - 1;
         versions_[number].earliest <= event.end; ++number) {
      if (saw_nothing ? !versions_[number].value : !is_expected(number, event.expected.value())) {
        return;
      }
    }
    report(fmt::format("from {} to {} us it was {}, which no version of that time explains",
                       event.start.count(), event.end.count(),
                       saw_nothing ? "missing from an answer" : "in conflict"));
  }

  static std::string describe(const Event& event) {
    return event.value.value_or("a removal") +
           (event.version ? fmt::format(" as version {}", *event.version) : "");
  }

  void report(std::string_view fault) { faults_.push_back(fmt::format("{}: {}", name_, fault)); }

  std::string name_;
  /// From 0, in which there is no document.
  std::vector<Version> versions_;
  std::unordered_map<std::string, std::size_t> numbers_;
  std::vector<std::string>& faults_;
};

}  // namespace

std::vector<std::string> check_history(const std::vector<Event>& events, const Versions& versions) {
  std::map<std::string, std::vector<const Event*>> by_name;
  for (const Event& event : events) {
    by_name[event.name].push_back(&event);
  }
  std::vector<std::string> faults;
  for (const auto& [name, values] : versions) {
    NameCheck(name, values, faults).check(by_name[name]);
  }
  return faults;
}

}  // namespace pando::sim
