// Any bytes are refused as a message, or give one that survives the wire. The first byte chooses
// the type, among those that have all the others' kinds of field.

#include <cstdlib>

#include "actors/messaging/wire.hpp"
#include "actors/protocol.hpp"

namespace pando::actors {
namespace {

template <class Message>
void read(std::string_view bytes) {
  Message message;
  try {
    message = wire::decode<Message>(bytes);
  } catch (const store::Damaged&) {
    return;
  }
  const std::string again = wire::encode(message).bytes;
  if (wire::encode(wire::decode<Message>(again)).bytes != again) {
    std::abort();
  }
  if constexpr (std::is_same_v<Message, RosterRecord>) {
    if (message.well_formed()) {
      const Roster roster(message);
      roster.gains(roster.holders("/a").at(0), roster.epoch);
    }
  }
}

constexpr std::array readers{read<RosterRecord>, read<Vote>,     read<Accept>,
                             read<Commit>,       read<Demand>,   read<Delivery>,
                             read<RunQuery>,     read<RunStage>, read<NetworkStatus>};

}  // namespace
}  // namespace pando::actors

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using pando::actors::readers;
  if (size > 0) {
    readers.at(static_cast<std::uint8_t>(*data) % readers.size())({data + 1, size - 1});
  }
  return 0;
}
