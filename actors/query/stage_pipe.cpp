#include "actors/query/stage_pipe.hpp"

#include "actors/messaging/wire.hpp"
#include "actors/query/protocol.hpp"

namespace pando::actors {

Settings until_closed(const std::shared_ptr<Pipe>& pipe) {
  return {.cancelled = {pipe, &pipe->closed()}};
}

store::QueryOutput output_to(Pipe& pipe, const Settings& bounds) {
  const auto send = [&pipe, &bounds](Frame::Kind kind, std::string_view bytes) {
    if (!pipe.write(kind, bytes, bounds.deadline)) {
      check_interrupt(bounds);
    }
  };
  return {std::bind_front(send, Frame::Kind::data), std::bind_front(send, Frame::Kind::note)};
}

void write_summary(Pipe& pipe, const store::Statistics& cost) {
  pipe.write(Frame::Kind::summary, wire::encode(cost).bytes);
}

}  // namespace pando::actors
