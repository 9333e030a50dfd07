#include "index/views/host.hpp"

#include <algorithm>
#include <mutex>
#include <random>
#include <thread>

#include "index/views/records.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::views {

std::vector<View> Host::look_up(const Keys& /*keys*/) {
  std::vector<View> views;
  for (Definition& definition : definitions(store_.snapshot().records())) {
    views.push_back(std::move(definition.view));
  }
  cost_.views_found += views.size();
  return views;
}

std::vector<std::optional<Size>> Host::weigh(std::span<const View* const> views) {
  const store::Snapshot snapshot = store_.snapshot();
  std::vector<std::optional<Size>> sizes;
  for (const View* view : views) {
    const std::optional<State> state = ViewRecords(snapshot.records(), view->id).state();
    sizes.push_back(state ? std::optional(state->size) : std::nullopt);
  }
  return sizes;
}

void Host::extract(const JoinedPattern& view, std::span<const store::Binding> documents,
                   Callback<void(Extract)> take) {
  const std::shared_ptr<store::Checkout> data = checkout();
  std::mutex taking;
  for_each_in_parallel(documents.size(), thread_count(settings_.threads), [&](std::size_t index) {
    check_interrupt(settings_);
    Extract extract = extract_from(*data, documents[index], view);
    const std::lock_guard lock(taking);
    take(std::move(extract));
  });
  cost_.documents_read += documents.size();
}

void Host::delegate(const Plan& /*plan*/, const Documents& /*documents*/, BatchSink /*sink*/) {
  throw PassedOver("the view is kept by a peer");
}

void Host::pause() {
  std::this_thread::sleep_for(std::chrono::milliseconds(25));
}

std::uint64_t Host::random() {
  std::random_device device;
  return std::uint64_t{device()} << 32 | device();
}

Extract extract_from(store::Checkout& checkout, const store::Binding& document,
                     const JoinedPattern& view) {
  const TableRef table = read_table(checkout, document, nullptr, store::TableEffort::passing);
  const JoinedPattern* const views[] = {&view};
  return Extractor(document, *table, views)(view);
}

}  // namespace pando::views
