#pragma once

#include "actors/query/site.hpp"
#include "index/active/host.hpp"

namespace pando::actors {

/// The network's services and documents, for threads at one of its peers.
active::Host calls_at(const Site& site, const Settings& settings);

}  // namespace pando::actors
