#pragma once

#include "actors/messaging/call.hpp"
#include "index/store/codec.hpp"

/// Messages as they travel: records that may also hold the handles of actors.
namespace pando::actors::wire {

/// Raised with every change to a message. Peers of different versions refuse each other.
inline constexpr unsigned version = 5;

struct Encoded {
  std::string bytes;
  /// Only CAF knows how to send a handle, so the bytes refer to these by number.
  std::vector<ActorRef> actors;
};

namespace detail {

struct Writer : Packer {
  using Handle = ActorRef;

  void handle(const ActorRef& actor) {
    number(actors.size());
    actors.push_back(actor);
  }

  std::vector<ActorRef> actors;
};

/// Counts what a Writer would write, to within a byte or two for each value.
struct Measurer {
  using Handle = ActorRef;

  void array(std::size_t) { ++size; }
  void nil() { ++size; }
  void handle(const ActorRef&) { ++size; }
  void number(std::uint64_t value) { size += value < 128 ? 1 : 2 + std::bit_width(value) / 8; }
  void bytes(std::string_view value) { size += 2 + value.size(); }

  std::size_t size = 0;
};

struct Reader : Unpacker {
  using Handle = ActorRef;
  using Unpacker::Unpacker;

  ActorRef handle() {
    const std::uint64_t index = number();
    return index < actors.size() ? actors[index] : ActorRef();
  }

  std::vector<ActorRef> actors;
};

}  // namespace detail

template <class T>
Encoded encode(const T& value) {
  detail::Writer out;
  store::codec::write(out, value);
  return {out.take(), std::move(out.actors)};
}

template <class T>
std::size_t encoded_size(const T& value) {
  detail::Measurer out;
  store::codec::write(out, value);
  return out.size;
}

/// Throws store::Damaged.
template <class T>
T decode(std::string_view bytes, std::vector<ActorRef> actors = {}) {
  detail::Reader in(bytes);
  in.actors = std::move(actors);
  T value{};
  store::codec::read(in, value);
  return value;
}

}  // namespace pando::actors::wire
