#include "index/database/database.hpp"

#include "index/database/document_source.hpp"
#include "index/store/failure.hpp"

namespace pando::store {

Freed Database::collect(std::optional<std::uint64_t> keep) {
  try {
    Statistics ignored;
    std::vector<Write> removals = expired_values(*checkout(), keep);
    if (!removals.empty()) {
      write(std::move(removals), ignored);
    }
  } catch (const Conflict&) {
    // A reference has just been taken again. The others can wait for the next collection.
  }
  return free_garbage(keep);
}

Statistics Database::query_here(const QueryRequest& request, const ModuleLoader& modules,
                                const QueryOutput& output, const std::shared_ptr<const Cipher>& key,
                                const std::shared_ptr<Source>& outside) {
  const auto open = [&](const Query& query, const Settings& settings) {
    return query_data(std::make_shared<DocumentSource>(checkout(), query, settings, key, outside));
  };
  // No view has the documents that a key opens.
  return run_query(request,
                   {.open = open,
                    .modules = modules,
                    .views = key ? nullptr : own_views(),
                    .refresh = own_calls(),
                    .is_database = true},
                   output);
}

}  // namespace pando::store
