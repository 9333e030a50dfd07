#include "index/database/folder_views.hpp"

#include <algorithm>
#include <mutex>

#include "index/views/filling.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::store {
namespace {

/// One transaction takes about this much.
constexpr std::size_t batch_bytes = std::size_t{64} << 20;

views::Publication publication_of(Checkout& checkout, const Write& write, VersionNumber number) {
  views::Publication publication{{write.name, {number, {}, 0, write.fields}}};
  if (write.document && !is_encrypted(publication.document.version)) {
    publication.document.version.root = write.document->root;
    publication.table = write.document->table
                            ? write.document->table
                            : checkout.table(publication.document, TableEffort::passing);
  }
  return publication;
}

}  // namespace

void feed_views(EmbeddedDatabase& database, std::span<const Write> writes,
                std::span<const WriteResult> results) try {
  const std::vector<views::Definition> all =
      views::definitions(database.store().snapshot().records());
  if (all.empty()) {
    return;
  }
  std::vector<const views::View*> kept;
  for (const views::Definition& definition : all) {
    kept.push_back(&definition.view);
  }
  std::mutex adding;
  views::Extracts batch;
  std::size_t bytes = 0;
  for_each_in_parallel(writes.size(), thread_count(0), [&](std::size_t index) {
    const std::string& name = writes[index].name;
    const auto is_concerned = [&](const views::View* view) {
      return views::may_match(view->pattern, name);
    };
    if (!results[index].changed || is_hidden_name(name) ||
        std::ranges::none_of(kept, is_concerned)) {
      return;
    }
    views::Extracts extracts;
    extract_all(publication_of(*database.checkout(), writes[index], results[index].version), kept,
                extracts);
    const std::lock_guard lock(adding);
    for (auto& [view, one] : extracts) {
      bytes += batch[view].emplace_back(std::move(one.front())).bytes();
    }
    if (bytes > batch_bytes) {
      absorb(database.store(), std::exchange(batch, {}));
      bytes = 0;
    }
  });
  if (!batch.empty()) {
    absorb(database.store(), std::move(batch));
  }
} catch (const std::exception&) {
  // The writes stand, and must not be reported as failed.
}

}  // namespace pando::store
