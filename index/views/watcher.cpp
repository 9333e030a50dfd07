#include "index/views/watcher.hpp"

#include <charconv>

#include "index/views/cursor_note.hpp"
#include "index/views/filling.hpp"
#include "index/views/order.hpp"
#include "index/views/results.hpp"
#include "xquery/formats/serializer.hpp"

namespace pando::views {
namespace {

/// A push may be lost, so a view that is watched catches up after this many pauses; and after one
/// more for each so many documents that it has, since that takes longer.
constexpr std::uint64_t pauses_to_catch_up = 80;
constexpr std::uint64_t documents_a_pause = 100;

/// The place of the next event. Change n is step 2n; the view as it was after that is step 2n + 1.
struct Cursor {
  static Cursor after_change(ViewId view, std::uint64_t change) {
    return {static_cast<std::uint64_t>(view), 2 * change + 2};
  }

  static Cursor parse(std::string_view text) {
    Cursor cursor;
    const char* at = text.begin();
    for (std::uint64_t* part : {&cursor.view, &cursor.step, &cursor.line}) {
      at = std::from_chars(at, text.end(), *part, part == &cursor.view ? 16 : 10).ptr;
      at += at != text.end() ? 1 : 0;
    }
    if (cursor.text() != text) {
      throw std::invalid_argument(fmt::format("'{}' is not a cursor", excerpt(text)));
    }
    return cursor;
  }

  std::string text() const { return fmt::format("{:016x}-{}-{}", view, step, line); }

  std::uint64_t view = 0;
  std::uint64_t step = 0;
  std::uint64_t line = 0;
};

class ItemOutput final : public Output {
public:
  explicit ItemOutput(Callback<void(const Item&)> take) : take_(take) {}
  void item(const Item& item) override { take_(item); }

private:
  Callback<void(const Item&)> take_;
};

store::Hash identity_of(const Event& event) {
  return store::Hash::of({store::codec::encode(event.documents), event.item});
}

class Watcher {
public:
  Watcher(Host& host, const Definition& definition, const store::QueryOutput& output)
      : host_(host),
        view_(definition.view),
        query_(Query::compile(definition.text())),
        output_(output) {}

  void run(const std::optional<std::string>& from) {
    catch_up(host_, view_);
    start(from);
    output_.notify(cursor_note(view_.name, next_.text()));
    for (std::uint64_t pauses = 0;;) {
      const State now = state();
      if (next_.step % 2 == 1 || next_.step <= 2 * now.last_change) {
        tell(next_change());
      } else if (++pauses < pauses_to_catch_up + now.size.documents / documents_a_pause) {
        host_.pause();
        check_interrupt(host_.settings());
      } else {
        try_to_catch_up();
        pauses = 0;
      }
    }
  }

private:
  State state() const { return state_in(host_.store().snapshot()); }

  State state_in(const store::Snapshot& snapshot) const {
    const std::optional<State> state = ViewRecords(snapshot.records(), view_.id).state();
    if (!state) {
      throw std::runtime_error(fmt::format("the view {} has been dropped", view_.name));
    }
    return *state;
  }

  void start(const std::optional<std::string>& from) {
    const State now = state();
    next_ = Cursor::after_change(view_.id, now.last_change);
    if (from == "start") {
      next_.step = 2 * now.horizon + 1;
    } else if (from) {
      const Cursor given = Cursor::parse(*from);
      if (given.view != next_.view || given.step > next_.step) {
        throw std::invalid_argument(
            fmt::format("the cursor is not one of the view {} as it is now", view_.name));
      }
      next_ = given;
    }
  }

  void try_to_catch_up() {
    try {
      catch_up(host_, view_);
    } catch (const store::Unreachable&) {
      // The events come once their documents are in reach.
    }
  }

  Change next_change() const {
    const store::Snapshot snapshot = host_.store().snapshot();
    const State now = state_in(snapshot);
    if (next_.step != 2 * now.horizon + 1 &&
        (next_.step % 2 == 1 || next_.step <= 2 * now.horizon)) {
      throw std::runtime_error(fmt::format(
          "the log of the view {} no longer goes back to that cursor: watch with --from start",
          view_.name));
    }
    if (next_.step % 2 == 0) {
      return ViewRecords(snapshot.records(), view_.id).change(next_.step / 2).value();
    }
    Change whole;
    scan_prefix(snapshot.records(), key_of(view_.id, Kind::result),
                [&](std::string_view key, std::string_view page) {
                  if (const std::uint64_t number = store::number_in_key(key);
                      number < now.horizon_serial) {
                    whole.added.push_back({.number = number, .bytes = page.size()});
                  }
                });
    return whole;
  }

  /// An item that a change both retires and adds is no event.
  void tell(const Change& change) {
    std::unordered_map<store::Hash, std::uint64_t> added;
    std::unordered_map<store::Hash, std::uint64_t> kept;
    if (!change.retired.empty()) {
      for_each_item(change.added, [&](Event& event) { ++added[identity_of(event)]; });
    }
    const auto take = [](auto& counts, const store::Hash& item) {
      const auto found = counts.find(item);
      return found != counts.end() && found->second > 0 && found->second-- > 0;
    };
    line_ = 0;
    for_each_item(change.retired, [&](Event& event) {
      const store::Hash item = identity_of(event);
      take(added, item) ? void(++kept[item]) : emit(event);
    });
    for_each_item(change.added, [&](Event& event) {
      event.is_addition = true;
      if (kept.empty() || !take(kept, identity_of(event))) {
        emit(event);
      }
    });
    next_ = Cursor::after_change(view_.id, next_.step / 2);
    release();
  }

  /// Each event waits for the next, so that the last of a change can point past that change.
  void emit(Event& event) {
    if (line_++ >= next_.line) {
      release();
      held_ = std::move(event);
      next_.line = line_;
    }
  }

  void release() {
    if (std::optional<Event> event = std::exchange(held_, std::nullopt)) {
      event->cursor = next_.text();
      output_.write(store::codec::encode(*event));
    }
  }

  void for_each_item(const std::vector<PageRef>& pages, Callback<void(Event&)> visit) {
    Results results(host_, view_, {{pages}});
    const auto give = [&](std::string text, bool is_error) {
      Event event{.documents = results.documents(), .item = std::move(text), .is_error = is_error};
      visit(event);
    };
    const auto take = [&](const Item& item) {
      std::string text = serialize({&item, 1}, {}, Framing::lines);
      text.pop_back();
      give(std::move(text), false);
    };
    for (bool is_done = pages.empty(); !is_done;) {
      try {
        ItemOutput items(take);
        Evaluation(query_, results, host_.settings()).run(items);
        is_done = true;
      } catch (const Error& error) {
        if (error.code().local() == "XPDY0130") {
          throw;
        }
        give(fmt::format("{}: {}", error.code().local(), error.message()), true);
      }
    }
  }

  Host& host_;
  const View& view_;
  Query query_;
  const store::QueryOutput& output_;
  Cursor next_;
  /// How many events the present change has had.
  std::uint64_t line_ = 0;
  std::optional<Event> held_;
};

}  // namespace

void watch(Host& host, const Definition& definition, const std::optional<std::string>& cursor,
           const store::QueryOutput& output) {
  Watcher(host, definition, output).run(cursor);
}

}  // namespace pando::views
