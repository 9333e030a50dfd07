#include <pando/store.hpp>

#include "actors/client.hpp"

namespace pando::value {

Store Store::connect(std::string_view peers) {
  return Store(std::make_shared<actors::Client>(actors::Address::parse_list(peers)));
}

}  // namespace pando::value
