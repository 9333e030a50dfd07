#pragma once

#include <map>
#include <string>

#include "xquery/model/node.hpp"

namespace pando {

/// The `ax:id` of an element; empty without one.
std::string_view id_of(Node node);

/// Tells what all replicas of a node share: its id; or else the way to it from the nearest id or
/// document above, as in `h1/hotel[2]`. Empty if there is neither.
class Identities {
public:
  std::string of(Node node);

private:
  std::string step_to(Node node);

  /// By the serial of the table and the row: the place among siblings of one name.
  std::map<std::pair<std::uint64_t, Row>, std::uint32_t> positions_;
};

}  // namespace pando
