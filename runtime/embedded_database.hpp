#pragma once

#include <memory>
#include <string>

#include "index/store/store.hpp"
#include "runtime/database.hpp"

namespace pando::runtime {

/// The database of `--db`. A batch of writes is one transaction.
std::unique_ptr<Database> open_embedded_database(const std::string& folder,
                                                 store::Store::Mode mode);

}  // namespace pando::runtime
