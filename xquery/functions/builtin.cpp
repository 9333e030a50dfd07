#include "xquery/functions/builtin.hpp"

#include "xquery/eval/context.hpp"

namespace pando {

const Item Call::no_item;

DynamicContext& Call::dynamic() const {
  return context.dynamic();
}

std::chrono::minutes Call::timezone() const {
  return context.timezone();
}

void Call::poll() const {
  context.poll();
}

}  // namespace pando
