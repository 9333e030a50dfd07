#pragma once

#include "index/query/request.hpp"
#include "index/views/host.hpp"
#include "index/views/records.hpp"

namespace pando::views {

/// Writes the Events after a cursor, as in an Order, until it is interrupted or the view is
/// dropped. They are made from the view's log, so a watcher costs its keeper nothing while it does
/// not read.
void watch(Host& host, const Definition& definition, const std::optional<std::string>& cursor,
           const store::QueryOutput& output);

}  // namespace pando::views
