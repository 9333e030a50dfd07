#include "actors/views/dispatcher.hpp"

#include <algorithm>

namespace pando::actors {
namespace {

/// A batch ends at this many versions, or when their tables take this much.
constexpr std::size_t batch_versions = 1024;
constexpr std::size_t batch_table_bytes = std::size_t{4} << 20;
/// For more labels than this, it is quicker to ask for all views.
constexpr std::size_t most_labels = 4096;
constexpr Duration longest_pause = 30s;

class BytesFeed final : public Feed {
public:
  explicit BytesFeed(std::string bytes) : bytes_(std::move(bytes)) {}

  Task<Delivery> next(Self& /*outlet*/, std::size_t credit) override {
    Delivery delivery;
    delivery.frames.push_back({Frame::Kind::data, bytes_.substr(sent_, credit)});
    sent_ += delivery.frames.back().bytes.size();
    delivery.last = sent_ == bytes_.size();
    co_return delivery;
  }

private:
  std::string bytes_;
  std::size_t sent_ = 0;
};

/// Null for a version without readable content. Throws Damaged if its blocks are not here.
TableRef table_of(const store::Snapshot& snapshot, const std::string& name,
                  const store::Version& version, store::TableEffort effort) {
  return version.root && !is_encrypted(version) ? snapshot.table(*version.root, name, effort)
                                                : nullptr;
}

}  // namespace

struct Dispatcher::Batch {
  std::vector<store::Binding> versions;
  /// Of the first of those.
  std::size_t opened = 0;
  std::vector<views::Publication> publications;
  /// Theirs, and those of the versions that they replace.
  views::Labels labels;
  bool concerns_all = false;
  bool has_unreadable = false;
};

Task<> Dispatcher::publish(std::map<PeerId, Published> by_holder) {
  if (by_holder.empty()) {
    co_return;
  }
  const views::Keys any{views::key_of_all};
  const std::vector<views::View> some = co_await directory_.look_up(any, nullptr, 1);
  for (const auto& [holder, published] : by_holder) {
    if (!some.empty()) {
      links_.ask<view_actor>(membership_.member(holder), published, brief_timeout);
    }
  }
}

Task<> Dispatcher::on(Published request) {
  if (waiting_.size() < most_waiting) {
    std::ranges::move(request.versions, std::back_inserter(waiting_));
  } else {
    has_dropped_ = true;
  }
  if (!std::exchange(is_running_, true)) {
    run();
  }
  co_return;
}

Task<> Dispatcher::run() {
  while (!waiting_.empty()) {
    try {
      co_await dispatch();
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception&) {
      has_dropped_ = true;
    }
  }
  is_running_ = false;
  if (std::exchange(has_dropped_, false)) {
    const views::Keys all{views::key_of_all};
    const std::vector<views::View> found = co_await directory_.look_up(all);
    for (const views::View& view : found) {
      note_gaps(view.keeper);
    }
  }
}

void Dispatcher::open_tables(Batch& batch) const {
  const store::Snapshot snapshot = resources_.store.snapshot();
  const auto add_labels = [&batch](const TableRef& table) {
    batch.labels.merge(table ? views::labels_of(*table) : views::Labels());
  };
  for (std::size_t bytes = 0; batch.opened < batch.versions.size() && bytes < batch_table_bytes;) {
    const auto& [name, version] = batch.versions[batch.opened++];
    try {
      const TableRef table = table_of(snapshot, name, version, store::TableEffort::passing);
      batch.publications.push_back({{name, version}, table});
      add_labels(table);
      bytes += table ? 3 * table->columns().tags.size_bytes() + table->columns().text.size() : 0;
      if (const std::uint64_t number = count_of(version.number); number > 1) {
        const auto before = snapshot.version(name, store::VersionNumber{number - 1});
        batch.concerns_all = batch.concerns_all || !before || !lies_with_name(*before);
        add_labels(batch.concerns_all
                       ? nullptr
                       : table_of(snapshot, name, *before, store::TableEffort::once));
      }
    } catch (const store::Damaged&) {
      batch.has_unreadable = true;
    }
  }
}

Task<> Dispatcher::dispatch() {
  Batch batch;
  for (; !waiting_.empty() && batch.versions.size() < batch_versions; waiting_.pop_front()) {
    batch.versions.push_back(std::move(waiting_.front()));
  }
  co_await self_.offload(resources_.extraction, [&] { open_tables(batch); });
  const std::span<store::Binding> later = std::span(batch.versions).subspan(batch.opened);
  waiting_.insert(waiting_.begin(), std::move_iterator(later.begin()),
                  std::move_iterator(later.end()));
  has_dropped_ = has_dropped_ || batch.has_unreadable;

  const views::Keys keys = batch.concerns_all || batch.labels.size() > most_labels
                               ? views::Keys{views::key_of_all}
                               : views::keys_of_document(batch.labels);
  const std::vector<views::View> found = co_await directory_.look_up(keys);
  std::vector<const views::View*> served;
  for (const views::View& view : found) {
    const auto outbox = outboxes_.find(view.keeper);
    const bool is_full = bytes_ >= most_bytes ||
                         (outbox != outboxes_.end() &&
                          (outbox->second.is_failing || outbox->second.bytes >= outbox_bytes));
    is_full ? note_gaps(view.keeper) : served.push_back(&view);
  }

  views::Extracts extracts;
  std::set<PeerId> short_of;
  co_await self_.offload(resources_.extraction, [&] {
    const std::size_t share = most_bytes / std::max<std::size_t>(batch.publications.size(), 1);
    for (const views::Publication& publication : batch.publications) {
      for (const views::View* view : extract_all(publication, served, extracts, share)) {
        short_of.insert(view->keeper);
      }
    }
  });
  for (const views::View* view : served) {
    if (auto of_view = extracts.extract(view->id)) {
      post(*view, std::move(of_view.mapped()));
    }
  }
  for (const PeerId keeper : short_of) {
    outboxes_[keeper].has_gaps = true;
  }
  for (auto next = outboxes_.begin(); next != outboxes_.end();) {
    send(next++->first);
  }
}

void Dispatcher::post(const views::View& view, std::vector<views::Extract> extracts) {
  Outbox& outbox = outboxes_[view.keeper];
  for (views::Extract& extract : extracts) {
    const std::size_t bytes = extract.bytes();
    if (outbox.bytes + bytes > outbox_bytes) {
      outbox.has_gaps = true;
    } else {
      outbox.waiting[view.id].push_back(std::move(extract));
      outbox.bytes += bytes;
      bytes_ += bytes;
    }
  }
}

void Dispatcher::note_gaps(PeerId keeper) {
  outboxes_[keeper].has_gaps = true;
  send(keeper);
}

Task<> Dispatcher::send(PeerId keeper) {
  Outbox& outbox = outboxes_[keeper];
  if (std::exchange(outbox.is_sending, true)) {
    co_return;
  }
  for (Duration pause{}; outbox.has_gaps || !outbox.waiting.empty();) {
    co_await self_.sleep(pause);
    const Member* const member = membership_.roster()->find(keeper);
    if (member == nullptr) {
      break;
    }
    co_await deliver(*member, outbox);
    pause = outbox.is_failing ? std::clamp<Duration>(2 * pause, 500ms, longest_pause) : Duration();
  }
  bytes_ -= outbox.bytes;
  outboxes_.erase(keeper);
}

Task<> Dispatcher::deliver(Member keeper, Outbox& outbox) {
  const std::size_t sent = outbox.bytes;
  const Deliver request{open_outlet(self_, std::make_shared<BytesFeed>(store::codec::encode(
                                               std::exchange(outbox.waiting, {})))),
                        std::exchange(outbox.has_gaps, false)};
  const Inlet closer(self_.inbox(), request.extracts, {});
  try {
    co_await links_.ask<view_actor>(keeper, request, while_alive);
    outbox.is_failing = false;
  } catch (const Stopped&) {
    throw;
  } catch (const std::exception&) {
    outbox.is_failing = outbox.has_gaps = true;
    outbox.waiting.clear();
  }
  const std::size_t freed = outbox.is_failing ? outbox.bytes : sent;
  outbox.bytes -= freed;
  bytes_ -= freed;
}

}  // namespace pando::actors
