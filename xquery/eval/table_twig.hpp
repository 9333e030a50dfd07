#pragma once

#include "xquery/eval/summary_walk.hpp"

namespace pando::eval {

/// The rows of some paths, within a range, at which a twig matches, by TwigStack over the table's
/// row lists and its value index. Each value of the twig is one text. Nothing unless a branch is so
/// rare that this beats testing each row.
std::optional<std::vector<Row>> match_twig(const NodeTable& table, const Paths& roots, Row begin,
                                           Row end, const TreePattern& twig);

}  // namespace pando::eval
