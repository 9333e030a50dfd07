#include <pando/store.hpp>

#include "actors/client.hpp"

namespace pando::value {

Store Store::connect(std::string_view peers, const std::string& credentials) {
  return Store(std::make_shared<actors::Client>(
      actors::Address::parse_list(peers),
      credentials.empty()
          ? std::nullopt
          : std::optional(actors::Credentials::load(credentials, actors::Role::writer))));
}

}  // namespace pando::value
