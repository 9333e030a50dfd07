#pragma once

#include <bit>
#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "actors/messaging/call.hpp"
#include "actors/messaging/fields.hpp"
#include "index/store/failure.hpp"
#include "index/store/hash.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/qname.hpp"

/// Messages as MessagePack: a struct is the array of its fields.
namespace pando::actors::wire {

/// Raised with every change to a message. Peers of different versions refuse each other.
inline constexpr unsigned version = 3;

struct Encoded {
  std::string bytes;
  /// Only CAF knows how to send a handle, so the bytes refer to these by number.
  std::vector<ActorRef> actors;
};

namespace detail {

template <class T, template <class...> class Template>
inline constexpr bool is = false;
template <template <class...> class Template, class... Parts>
inline constexpr bool is<Template<Parts...>, Template> = true;

struct Writer : Packer {
  std::vector<ActorRef> actors;
};

/// Counts what a Writer would write, to within a byte or two for each value.
struct Measurer {
  void array(std::size_t) { ++size; }
  void nil() { ++size; }
  void number(std::uint64_t value) { size += value < 128 ? 1 : 2 + std::bit_width(value) / 8; }
  void bytes(std::string_view value) { size += 2 + value.size(); }

  std::size_t size = 0;
  std::vector<ActorRef> actors;
};

struct Reader : Unpacker {
  using Unpacker::Unpacker;
  std::vector<ActorRef> actors;
};

template <class Out, class T>
void write(Out& out, const T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    out.number(static_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, double>) {
    out.number(std::bit_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    out.bytes(value);
  } else if constexpr (std::is_same_v<T, store::Hash>) {
    out.bytes(value.view());
  } else if constexpr (std::is_same_v<T, QName>) {
    out.array(3);
    out.bytes(value.uri());
    out.bytes(value.local());
    out.bytes(value.prefix());
  } else if constexpr (std::is_same_v<T, ActorRef>) {
    out.number(out.actors.size());
    out.actors.push_back(value);
  } else if constexpr (is<T, std::chrono::duration>) {
    write(out, value.count());
  } else if constexpr (is<T, std::optional>) {
    value ? write(out, *value) : void(out.nil());
  } else if constexpr (is<T, std::vector> || is<T, std::map>) {
    out.array(value.size());
    for (const auto& element : value) {
      write(out, element);
    }
  } else {
    const auto parts = fields(value);
    out.array(std::tuple_size_v<decltype(parts)>);
    std::apply([&](const auto&... part) { (write(out, part), ...); }, parts);
  }
}

template <class T>
void read(Reader& in, T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    value = static_cast<T>(in.number());
  } else if constexpr (std::is_same_v<T, double>) {
    value = std::bit_cast<double>(in.number());
  } else if constexpr (std::is_same_v<T, std::string>) {
    value = in.bytes();
  } else if constexpr (std::is_same_v<T, store::Hash>) {
    value = store::Hash::from_bytes(in.bytes());
  } else if constexpr (std::is_same_v<T, QName>) {
    in.array(3);
    const std::string_view uri = in.bytes();
    const std::string_view local = in.bytes();
    const std::string_view prefix = in.bytes();
    value = local.empty() ? QName() : QName(uri, local, prefix);
  } else if constexpr (std::is_same_v<T, ActorRef>) {
    const std::uint64_t index = in.number();
    value = index < in.actors.size() ? in.actors[index] : ActorRef();
  } else if constexpr (is<T, std::chrono::duration>) {
    value = T(static_cast<typename T::rep>(in.number()));
  } else if constexpr (is<T, std::optional>) {
    if (!in.nil()) {
      read(in, value.emplace());
    }
  } else if constexpr (is<T, std::vector>) {
    value.clear();
    for (std::size_t left = in.array(); left > 0; --left) {
      read(in, value.emplace_back());
    }
  } else if constexpr (is<T, std::map>) {
    for (std::size_t left = in.array(); left > 0; --left) {
      std::pair<typename T::key_type, typename T::mapped_type> entry;
      read(in, entry);
      value.insert(std::move(entry));
    }
  } else {
    const auto parts = fields(value);
    // A record that was stored before its last fields were added lacks them.
    [[maybe_unused]] std::size_t left = in.array();
    if (left > std::tuple_size_v<decltype(parts)>) {
      throw store::Damaged("a record has fields that this Pando does not know");
    }
    std::apply([&](auto&... part) { ((left > 0 ? (--left, read(in, part)) : void()), ...); },
               parts);
  }
}

}  // namespace detail

template <class T>
Encoded encode(const T& value) {
  detail::Writer out;
  detail::write(out, value);
  return {out.take(), std::move(out.actors)};
}

template <class T>
std::size_t encoded_size(const T& value) {
  detail::Measurer out;
  detail::write(out, value);
  return out.size;
}

/// Throws store::Damaged.
template <class T>
T decode(std::string_view bytes, std::vector<ActorRef> actors = {}) {
  detail::Reader in(bytes);
  in.actors = std::move(actors);
  T value{};
  detail::read(in, value);
  return value;
}

}  // namespace pando::actors::wire
