#include "index/active/refresh.hpp"

#include <algorithm>
#include <list>
#include <set>
#include <thread>

#include <fmt/format.h>

#include "index/active/failure.hpp"
#include "index/active/invocation.hpp"
#include "index/active/ledger.hpp"
#include "index/store/back_off.hpp"
#include "index/store/name.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/projection.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

using namespace std::chrono_literals;
using Entry = Ledger::Entry;

/// The calls of one document that run at once, and share a version.
constexpr std::size_t most_at_once = 16;
constexpr Millis lease_time = call_timeout + 5s;
constexpr Millis longest_back_off = 1h;
/// A peer that may not call a URL leaves it this long to the other holders, which may.
constexpr Millis deference = 5s;
constexpr std::size_t longest_error = 200;

/// Whether a query may see the children of an element.
bool reaches(const Projection& projection, Node element) {
  std::vector<Node> way;
  for (Node node = element; node.parent(); node = node.parent()) {
    way.push_back(node);
  }
  std::vector<std::uint32_t> steps{0};
  const auto is_whole = [&](std::uint32_t step) { return projection.steps[step].is_open(); };
  for (; !way.empty() && std::ranges::none_of(steps, is_whole); way.pop_back()) {
    for (const std::uint32_t step : std::exchange(steps, {})) {
      std::ranges::copy_if(
          projection.steps[step].next, std::back_inserter(steps),
          [&](std::uint32_t it) { return projection.steps[it].name.matches(way.back().name()); });
    }
  }
  return std::ranges::any_of(
      steps, [&](std::uint32_t it) { return is_whole(it) || !projection.steps[it].next.empty(); });
}

/// One that an update has made faulty is due like any other, and then fails with the cause.
Call reading_of(Node element) {
  try {
    return Call::of(element);
  } catch (const std::invalid_argument&) {
    return {.element = element, .service = "a faulty call", .frequency = 1min};
  }
}

Millis due_time(const Call& call, const Entry& entry, bool on_demand) {
  Millis period = call.frequency.value_or(call.lifetime.value_or(0ms));
  period = on_demand ? std::min(period, call.lifetime.value_or(period)) : period;
  if (entry.failures > 0) {
    const Millis first = std::clamp<Millis>(period, 500ms, 30s);
    period = std::min(first * (1 << std::min(entry.failures, 16U)), longest_back_off);
  } else if (!is_answered(call.element)) {
    period = 0ms;
  }
  return entry.started + period;
}

/// For one line of `pando status`, whatever a server has sent.
std::string cause_of(const CallFailed& failure) {
  std::string text = collapse_whitespace(failure.what()).substr(0, longest_error);
  text.resize(std::min(text.size(), find_invalid_utf8(text)));
  std::erase_if(text, [](unsigned char c) { return c < ' '; });
  return text;
}

class Refresh {
public:
  /// `reach` is that of a query; null for the schedule.
  Refresh(const Host& host, const std::string& document, const Projection* reach)
      : host_(host), document_(document), ledger_name_(Ledger::name_for(document)), reach_(reach) {}

  void run() && {
    for (bool has_more = true; has_more;) {
      std::vector<Run> runs = until_no_conflict([&] { return claim(has_more); });
      if (runs.empty()) {
        std::this_thread::sleep_for(has_more ? 25ms : 0ms);
        continue;
      }
      perform(runs);
      until_no_conflict([&] { store_answers(runs); });
      until_no_conflict([&] { settle(runs); });
    }
  }

private:
  struct Run {
    KeyedCall call;
    TableRef document;
    Millis started{};
    TableRef answer;
    std::string error;
  };

  /// Each conflict means that another has got through, so only an interruption ends it.
  template <class Work>
  auto until_no_conflict(Work work) const -> decltype(work()) {
    const auto attempt = [&] {
      check_interrupt(host_.settings);
      return work();
    };
    return store::retry_on_conflict(attempt, [](unsigned /*conflicts*/) { return true; });
  }

  bool is_wanted(const Call& call) const {
    return reach_ == nullptr ? call.frequency.has_value()
                             : (call.is_on_demand() || !host_.has_scheduler) &&
                                   reaches(*reach_, call.element.parent());
  }

  /// It must be due for a query that began a moment earlier too.
  Entry first_entry(CallKey key, const Call& call) const {
    return {key, call.label(), reach_ == nullptr && call.frequency ? begun_ : Millis()};
  }

  /// Takes a lease on some calls that are due, and says whether to look again afterwards.
  std::vector<Run> claim(bool& has_more) {
    has_more = false;
    std::shared_ptr<store::Checkout> checkout = host_.checkout();
    // An answer is stored before its lease ends, so in this order none is missed.
    const store::Binding read{ledger_name_, checkout->current(ledger_name_)};
    const store::Binding document{document_, checkout->current(document_)};
    if (!document.version.fields.contains(store::field::active)) {
      if (read.version.root) {
        checkout->commit({{ledger_name_, std::nullopt, read.version.number}});
      }
      return {};
    }
    const Ledger before = Ledger::in(read.version);
    if (reach_ == nullptr && before.version == document.version.number && before.wake > begun_) {
      return {};
    }
    const TableRef table = read_table(*checkout, document, nullptr);
    const Millis now = wall_clock();
    Ledger ledger{.wake = Millis::max(), .version = document.version.number};
    if (const auto peer = document.version.fields.find(store::field::peer);
        peer != document.version.fields.end()) {
      ledger.home = peer->second;
    }
    std::vector<Run> runs;
    for (const KeyedCall& keyed : keyed_calls(*table)) {
      const Call call = reading_of(keyed.element);
      const auto known = std::ranges::find(before.entries, keyed.key, &Entry::key);
      Entry& entry = ledger.entries.emplace_back(
          known != before.entries.end() ? *known : first_entry(keyed.key, call));
      const bool defers = reach_ == nullptr && call.url && !host_.gateway.allows(*call.url);
      if (is_wanted(call) && !done_.contains(keyed.key)) {
        const bool is_taken = entry.lease > now;
        const Millis due = due_time(call, entry, reach_ != nullptr);
        const bool is_due = !is_taken && due + (defers ? deference : 0ms) <= begun_;
        has_more = has_more || is_due || (is_taken && reach_ != nullptr);
        if (is_due && runs.size() < most_at_once) {
          runs.push_back({keyed, table, now});
          entry.started = now;
          entry.lease = now + lease_time;
        }
      }
      if (call.frequency) {
        ledger.wake = std::min(ledger.wake, std::max(due_time(call, entry, false), entry.lease));
      }
    }
    if (ledger != before) {
      ledger.replace(*checkout, read);
    }
    if (runs.empty() &&
        activity(*table, document) != document.version.fields.at(store::field::active)) {
      checkout.reset();
      store_answers(runs);
    }
    return runs;
  }

  /// An update may have added the first call on demand, or removed the last.
  std::string activity(const NodeTable& table, const store::Binding& document) const {
    try {
      return activity_of(table, host_.has_scheduler);
    } catch (const std::invalid_argument&) {
      return document.version.fields.at(store::field::active);
    }
  }

  void perform(std::vector<Run>& runs) {
    std::list<QueryThread> threads;
    for (Run& run : runs) {
      done_.insert(run.call.key);
      threads.emplace_back([this, &run] {
        try {
          run.answer = invoke(host_, run.call.element);
        } catch (const CallFailed& failure) {
          run.error = cause_of(failure);
        }
      });
    }
    std::ranges::for_each(threads, &QueryThread::join);
  }

  void store_answers(std::span<const Run> runs) const {
    std::map<CallKey, TableRef> answers;
    for (const Run& run : runs) {
      if (run.answer) {
        answers[run.call.key] = run.answer;
      }
    }
    const std::shared_ptr<store::Checkout> checkout = host_.checkout();
    const store::Binding document{document_, checkout->current(document_)};
    if (!document.version.fields.contains(store::field::active)) {
      return;
    }
    const TableRef table =
        with_answers(*read_table(*checkout, document, nullptr), answers, wall_clock());
    store::Write write{document_,
                       store::encode_document(table, {.with_digest = checkout->is_embedded()}),
                       document.version.number, document.version.fields};
    write.fields[store::field::active] = activity(*table, document);
    if (write.document->root != document.version.root || write.fields != document.version.fields) {
      write.fields[store::field::edition] = edition_of(document.version);
      checkout->commit({std::move(write)});
    }
  }

  void settle(std::span<const Run> runs) const {
    const std::shared_ptr<store::Checkout> checkout = host_.checkout();
    const store::Binding read{ledger_name_, checkout->current(ledger_name_)};
    Ledger ledger = Ledger::in(read.version);
    for (const Run& run : runs) {
      const auto entry = std::ranges::find(ledger.entries, run.call.key, &Entry::key);
      if (entry != ledger.entries.end() && entry->started == run.started) {
        entry->lease = {};
        entry->failures = run.answer ? 0 : entry->failures + 1;
        entry->started = run.answer ? entry->started : wall_clock();
        entry->error = run.error;
      }
    }
    // The next claim works out when.
    ledger.wake = begun_;
    ledger.replace(*checkout, read);
    for (const Run& run : runs) {
      if (!run.answer && host_.settings.notify) {
        host_.settings.notify(fmt::format("warning: the call of {} in {} failed: {}",
                                          reading_of(run.call.element).label(),
                                          store::label_of(document_), run.error));
      }
    }
  }

  const Host& host_;
  const std::string& document_;
  std::string ledger_name_;
  const Projection* reach_;
  /// Only what was due by then is run, and each call once.
  Millis begun_ = wall_clock();
  std::set<CallKey> done_;
};

}  // namespace

void refresh_on_schedule(const Host& host, const std::string& document) {
  Refresh(host, document, nullptr).run();
}

void refresh_on_demand(const Host& host, std::span<const std::string> documents,
                       const Projection& reach) {
  for (const std::string& document : documents) {
    try {
      Refresh(host, document, &reach).run();
    } catch (const Interrupted&) {
      throw;
    } catch (const std::runtime_error& failure) {
      if (host.settings.notify) {
        host.settings.notify(
            fmt::format("warning: the calls in {} have not run: {}", document, failure.what()));
      }
    }
  }
}

}  // namespace pando::active
