#include "actors/messaging/caller.hpp"

#include "actors/messaging/turns.hpp"

namespace pando::actors {
namespace {

constexpr Duration poll_interval = 20ms;

}  // namespace

void Caller::wait_until(const std::function<bool(Duration)>& is_ready) const {
  if (Turns::are_taken()) {
    Turns::wait_until([&] {
      try {
        poll_();
      } catch (const std::exception&) {
        return true;
      }
      return is_ready({});
    });
  }
  while (!is_ready(Turns::are_taken() ? Duration() : poll_interval)) {
    poll_();
  }
}

}  // namespace pando::actors
