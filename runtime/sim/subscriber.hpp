#pragma once

#include "actors/client.hpp"

/// The views of a workload, over the names that its clients change.
namespace pando::sim {

/// One has a single tree. The other joins each document with itself, by the value that it has.
inline constexpr std::array<std::string_view, 2> view_names{"values", "pairs"};

/// It gives the name and the value of each document, and one of the views can answer it.
std::string query_of_view(std::size_t view);
/// Unless it is there already.
void create_view(actors::Client& client, std::size_t view);

/// Once nothing else writes: what is wrong with the events of a view from its start, which it takes
/// in several watches. Each version must come at most once, and what is left must be the view.
std::vector<std::string> check_events(actors::Client& client, std::size_t view);

}  // namespace pando::sim
