#include <unordered_map>

#include <boost/core/demangle.hpp>
#include <caf/actor_system_config.hpp>

#include "actors/messaging/binding.hpp"
#include "actors/protocol.hpp"
#include "actors/spawn.hpp"

/// Everything that CAF must know of each message, derived from the interfaces.
namespace pando::actors {
namespace {

using every_actor = combined<peer_actor, outlet_actor>;

template <class Request>
caf::message wrap(std::any request, Trace trace, const Pass& pass) {
  return caf::make_message(
      Letter<Request>{std::any_cast<Request>(std::move(request)), trace, pass});
}

template <class Message>
std::size_t bytes_of(const std::any& message) {
  return wire::encoded_size(std::any_cast<const Message&>(message));
}

template <class Reply>
caf::behavior expect(const Promise<std::any>& outcome) {
  return {[outcome](Reply& reply) { outcome.fulfil(std::move(reply)); },
          [outcome](caf::error& error) { outcome.fail(to_exception(error)); }};
}

/// As `add_message_type`, but without the stream and vector types that triple its compile time.
template <class Message>
void add(caf::actor_system_config& config) {
  const std::string name = boost::core::demangle(typeid(Message).name());
  config.type_names_by_rtti.emplace(typeid(Message), name);
  config.value_factories_by_name.emplace(name, &caf::make_type_erased_value<Message>);
  config.value_factories_by_rtti.emplace(typeid(Message), &caf::make_type_erased_value<Message>);
}

template <class Interface>
struct Messages;

template <class... Requests, class... Replies>
struct Messages<caf::typed_actor<
    caf::typed_mpi<caf::detail::type_list<Letter<Requests>>, caf::output_tuple<Replies>>...>> {
  static void add_to(caf::actor_system_config& config) {
    (add<Letter<Requests>>(config), ...);
    (add<Replies>(config), ...);
  }

  static std::unordered_map<std::type_index, RequestType> request_types() {
    return {{typeid(Requests), RequestType{&wrap<Requests>, &expect<Replies>, &bytes_of<Requests>,
                                           &bytes_of<Replies>}}...};
  }
};

}  // namespace

const RequestType& request_type(std::type_index type) {
  static const auto types = Messages<every_actor>::request_types();
  return types.at(type);
}

void add_message_types(caf::actor_system_config& config) {
  Messages<every_actor>::add_to(config);
}

}  // namespace pando::actors
