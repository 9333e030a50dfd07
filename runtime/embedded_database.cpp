#include "runtime/embedded_database.hpp"

#include <mutex>

#include "index/store/snapshot_source.hpp"
#include "xquery/formats/file_source.hpp"

namespace pando::runtime {
namespace {

void add(store::Statistics& statistics, const store::Written& written) {
  statistics.blocks_written += written.blocks;
  statistics.bytes_written += written.bytes;
}

class EmbeddedDatabase final : public Database {
public:
  EmbeddedDatabase(const std::string& folder, store::Store::Mode mode) : store_(folder, mode) {}

  std::vector<store::WriteResult> write(std::vector<store::Write> batch) override {
    store::Store::Commit commit = store_.commit(batch);
    count(commit.written);
    return std::move(commit.results);
  }

  store::BlockStash stash() override {
    return [this](std::span<const store::Block> blocks) {
      count(store_.transact([blocks](store::Transaction& transaction) {
        for (const store::Block& block : blocks) {
          transaction.add_block(block);
        }
      }));
    };
  }

  TableRef get(const std::string& name, std::optional<store::VersionNumber> number) override {
    const store::Snapshot snapshot = store_.snapshot();
    const std::optional<store::Version> version =
        number ? snapshot.version(name, *number) : snapshot.current(name);
    if (!version || !version->root) {
      return nullptr;
    }
    TableRef table = snapshot.table(*version->root, name);
    ++statistics_.documents_read;
    statistics_.blocks_read += snapshot.blocks_read();
    return table;
  }

  std::vector<store::Binding> list(const std::string& prefix) override {
    std::vector<store::Binding> bindings;
    store_.snapshot().scan(prefix, [&bindings](const store::Binding& binding) {
      if (binding.version.root) {
        bindings.push_back(binding);
      }
      return true;
    });
    return bindings;
  }

  store::Statistics query(const store::QueryRequest& request, const ModuleLoader& modules,
                          const store::QueryOutput& output) override {
    const auto files = std::make_shared<FileSource>();
    const auto open = [&](const Query&, const Settings&) { return query_data(files); };
    return store::run_query(request, {open, modules}, output);
  }

  store::Statistics statistics() const override { return statistics_; }

private:
  void count(const store::Written& written) {
    const std::lock_guard lock(counting_);
    add(statistics_, written);
  }

  store::QueryData query_data(std::shared_ptr<Source> files) {
    const auto source = std::make_shared<store::SnapshotSource>(store_, std::move(files));
    const auto written = std::make_shared<store::Written>();
    return {source,
            [=](const std::vector<DocumentChange>& changes) { *written = source->commit(changes); },
            [=](store::Statistics& statistics) {
              statistics.blocks_read = source->blocks_read();
              add(statistics, *written);
            }};
  }

  store::Store store_;
  std::mutex counting_;
  store::Statistics statistics_;
};

}  // namespace

std::unique_ptr<Database> open_embedded_database(const std::string& folder,
                                                 store::Store::Mode mode) {
  return std::make_unique<EmbeddedDatabase>(folder, mode);
}

}  // namespace pando::runtime
