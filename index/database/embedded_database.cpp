#include "index/database/embedded_database.hpp"

#include <mutex>

#include "index/active/refresh.hpp"
#include "index/database/folder_views.hpp"
#include "index/database/path_listing.hpp"
#include "index/store/name.hpp"
#include "index/upkeep/auditor.hpp"
#include "index/upkeep/collector.hpp"
#include "index/upkeep/indexing.hpp"
#include "index/views/records.hpp"
#include "index/views/service.hpp"
#include "xquery/formats/file_source.hpp"

namespace pando::store {
namespace {

/// Loads through a checkout's snapshot while that lasts, and then from the store as it is.
class LocalBlocks final : public BlockSource {
public:
  LocalBlocks(const Store& store, const std::shared_ptr<const Snapshot>& snapshot)
      : store_(store), snapshot_(snapshot) {}

  std::optional<std::string> load(std::span<const Hash> wanted) override {
    const std::shared_ptr<const Snapshot> snapshot = snapshot_.lock();
    return snapshot ? snapshot->block(wanted.front()) : store_.snapshot().block(wanted.front());
  }

private:
  const Store& store_;
  std::weak_ptr<const Snapshot> snapshot_;
};

class EmbeddedCheckout final : public Checkout {
public:
  explicit EmbeddedCheckout(EmbeddedDatabase& database)
      : database_(database), snapshot_(std::make_shared<Snapshot>(database.store().snapshot())) {}

  Version current(const std::string& name) override { return snapshot_->current(name); }
  std::vector<Version> history(const std::string& name) override {
    return snapshot_->history(name);
  }
  std::optional<Version> version(const std::string& name, VersionNumber number) override {
    return snapshot_->version(name, number);
  }

  void list(const std::string& prefix, Callback<void(const Binding&)> visit) override {
    snapshot_->scan(
        prefix,
        [&](const Binding& binding) {
          if (binding.version.root) {
            visit(binding);
          }
          return true;
        },
        listing_start(prefix));
  }

  std::optional<structure::Sifting> sift(const structure::Question& question) override {
    return structure::sift(snapshot_->records(), question);
  }

  std::shared_ptr<BlockSource> blocks(const Binding& /*binding*/) override {
    return std::make_shared<LocalBlocks>(database_.store(), snapshot_);
  }

  TableRef table(const Binding& binding, TableEffort effort) override {
    return snapshot_->table(binding.version.root.value(), binding.name, effort);
  }

  bool is_embedded() const override { return true; }

  std::vector<WriteResult> commit(std::vector<Write> writes) override {
    // The map cannot grow under an open snapshot.
    if (const auto last = std::exchange(snapshot_, nullptr)) {
      cost_.blocks_read += last->blocks_read();
    }
    return database_.write(std::move(writes), cost_);
  }

  void count(Statistics& statistics) const override {
    statistics += cost_;
    statistics.blocks_read += snapshot_ ? snapshot_->blocks_read() : 0;
  }

private:
  EmbeddedDatabase& database_;
  std::shared_ptr<const Snapshot> snapshot_;
  Statistics cost_;
};

Statistics cost_of(const Written& written) {
  return {.blocks_written = written.blocks, .bytes_written = written.bytes};
}

}  // namespace

std::shared_ptr<Checkout> EmbeddedDatabase::checkout() {
  return std::make_shared<EmbeddedCheckout>(*this);
}

std::vector<WriteResult> EmbeddedDatabase::write(std::vector<Write> batch, Statistics& cost) {
  // A folder is the only place that there is.
  for (Write& write : batch) {
    std::erase_if(write.fields, [](const auto& pair) {
      return pair.first == field::place || pair.first == field::peer || pair.first == field::via;
    });
  }
  Store::Commit commit = store_.commit(batch);
  cost += cost_of(commit.written);
  feed_views(*this, batch, commit.results);
  return std::move(commit.results);
}

BlockStash EmbeddedDatabase::stash(std::function<void(const Statistics&)> count) {
  struct Protection {
    std::once_flag taken;
    File lock;
  };
  return [this, count = std::move(count),
          protection = std::make_shared<Protection>()](std::span<const Block> blocks) {
    std::call_once(protection->taken,
                   [&] { protection->lock = store_.lock_loose_blocks(File::Lock::shared); });
    count(cost_of(store_.transact([blocks](Transaction& transaction) {
      for (const Block& block : blocks) {
        transaction.add_block(block);
      }
    })));
  };
}

Statistics EmbeddedDatabase::query(const QueryRequest& request, const ModuleLoader& modules,
                                   const QueryOutput& output, std::shared_ptr<const Cipher> key) {
  return query_here(request, modules, output, key, std::make_shared<FileSource>());
}

Statistics EmbeddedDatabase::paths(const std::string& pattern, const QueryOutput& output) {
  return list_paths(*checkout(), pattern, output);
}

decltype(QueryHost::views) EmbeddedDatabase::own_views() {
  // Finding the places where views could answer takes as long as the rest of compiling.
  if (views::definitions(store_.snapshot().records()).empty()) {
    return nullptr;
  }
  return [this](const Settings& settings) { return std::make_shared<FolderHost>(*this, settings); };
}

decltype(QueryHost::refresh) EmbeddedDatabase::own_calls() {
  const auto ask = [this](const QueryRequest& request, const std::string& /*peer*/,
                          const QueryOutput& output, const Settings& /*bounds*/) {
    query_here(request, {}, output, nullptr, nullptr);
  };
  return [this, ask](const Unrefreshed& stale, const Projection& reach, const Settings& settings) {
    active::refresh_on_demand({[this] { return checkout(); }, ask, gateway_, false, settings},
                              stale.documents, reach);
  };
}

Statistics EmbeddedDatabase::view(const views::Order& order, const QueryOutput& output) {
  FolderHost host(*this, {});
  return perform(order, host, output);
}

Audit EmbeddedDatabase::verify() {
  Audit audit = scrub_blocks(store_);
  for (const Binding& binding :
       unproven_versions(store_, Scrutiny::all, [](std::string_view) { return true; })) {
    if (lies_with_name(binding.version)) {
      audit.faults.push_back(fault_of(binding, "a block is missing or does not match its hash"));
    }
  }
  audit.rebuilt_tables = mend_tables(store_);
  audit.rebuilt_indexes = mend_lists(store_) ? 1 : 0;
  return audit;
}

Freed EmbeddedDatabase::free_garbage(std::optional<std::uint64_t> keep) {
  const File lock = store_.lock_loose_blocks(File::Lock::exclusive);
  Collector collector(store_);
  collector.trim(keep);
  forget_names(store_, [](const Binding& binding) { return is_removed_value(binding); });
  const Freed freed = collector.sweep();
  while (index_some(store_)) {
  }
  purge_lists(store_);
  store_.shrink(UINT64_MAX);
  return freed;
}

}  // namespace pando::store
