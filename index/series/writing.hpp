#pragma once

#include "index/database/database.hpp"
#include "index/series/series_file.hpp"

namespace pando::series {

struct Written {
  store::WriteResult result;
  std::uint64_t length = 0;
  store::Statistics cost;
};

/// These take a `stored_name`. Both return once the new version is durable.
Written put(store::Database& database, const std::string& name, const SeriesFile& file);
/// Rewrites the segments from the file's first time on. Without `duplicates` that time must be
/// after the end. It tries again if another writer comes between.
Written append(store::Database& database, const std::string& name, const SeriesFile& file,
               std::optional<Keep> duplicates);

}  // namespace pando::series
