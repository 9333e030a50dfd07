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

#include "index/store/failure.hpp"
#include "index/store/hash.hpp"
#include "index/store/reflection.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/qname.hpp"

/// Records and messages as MessagePack: a struct is the array of its fields.
namespace pando::store::codec {

template <class T, template <class...> class Template>
inline constexpr bool is = false;
template <template <class...> class Template, class... Parts>
inline constexpr bool is<Template<Parts...>, Template> = true;

/// A writer or reader may know a type of its own, which it calls Handle.
template <class Stream, class T>
inline constexpr bool is_handle = requires {
  requires std::is_same_v<typename Stream::Handle, T>;
};

template <class Out, class T>
void write(Out& out, const T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    out.number(static_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, double>) {
    out.number(std::bit_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    out.bytes(value);
  } else if constexpr (std::is_same_v<T, Hash>) {
    out.bytes(value.view());
  } else if constexpr (std::is_same_v<T, QName>) {
    out.array(3);
    out.bytes(value.uri());
    out.bytes(value.local());
    out.bytes(value.prefix());
  } else if constexpr (is_handle<Out, T>) {
    out.handle(value);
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

template <class In, class T>
void read(In& in, T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    value = static_cast<T>(in.number());
  } else if constexpr (std::is_same_v<T, double>) {
    value = std::bit_cast<double>(in.number());
  } else if constexpr (std::is_same_v<T, std::string>) {
    value = in.bytes();
  } else if constexpr (std::is_same_v<T, Hash>) {
    value = Hash::from_bytes(in.bytes());
  } else if constexpr (std::is_same_v<T, QName>) {
    in.array(3);
    const std::string_view uri = in.bytes();
    const std::string_view local = in.bytes();
    const std::string_view prefix = in.bytes();
    value = local.empty() ? QName() : QName(uri, local, prefix);
  } else if constexpr (is_handle<In, T>) {
    value = in.handle();
  } else if constexpr (is<T, std::chrono::duration>) {
    value = T(static_cast<typename T::rep>(in.number()));
  } else if constexpr (is<T, std::optional>) {
    in.nil() ? value.reset() : read(in, value.emplace());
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
      throw Damaged("a record has fields that this Pando does not know");
    }
    std::apply([&](auto&... part) { ((left > 0 ? (--left, read(in, part)) : void()), ...); },
               parts);
  }
}

template <class T>
std::string encode(const T& value) {
  Packer out;
  write(out, value);
  return out.take();
}

/// For a record whose first field is the number of its format. Throws StoreFailure if that is
/// newer.
inline void require_format(std::string_view bytes, std::uint64_t newest, std::string_view subject) {
  Unpacker in(bytes);
  in.array();
  if (const std::uint64_t format = in.number(); format > newest) {
    throw StoreFailure(std::string(subject) + " has format " + std::to_string(format) +
                       ", which needs a later Pando");
  }
}

/// Throws Damaged.
template <class T>
T decode(std::string_view bytes) {
  Unpacker in(bytes);
  T value{};
  read(in, value);
  return value;
}

}  // namespace pando::store::codec
