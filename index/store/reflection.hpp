#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>

/// The fields of a plain struct, so that a record needs no list of them that could fall behind.
namespace pando::store {

namespace detail {

struct AnyField {
  template <class T>
  operator T() const;
};

template <class T, class... Fields>
constexpr std::size_t field_count() {
  if constexpr (requires { T{Fields{}..., AnyField{}}; }) {
    return field_count<T, Fields..., AnyField>();
  } else {
    return sizeof...(Fields);
  }
}

}  // namespace detail

/// References to the fields, in order.
template <class T>
auto fields([[maybe_unused]] T& record) {
  constexpr std::size_t count = detail::field_count<std::remove_const_t<T>>();
#define PANDO_FIELDS(n, ...)      \
  if constexpr (count == (n)) {   \
    auto& [__VA_ARGS__] = record; \
    return std::tie(__VA_ARGS__); \
  }
  if constexpr (count == 0) {
    return std::tuple<>();
  }
  PANDO_FIELDS(1, a)
  PANDO_FIELDS(2, a, b)
  PANDO_FIELDS(3, a, b, c)
  PANDO_FIELDS(4, a, b, c, d)
  PANDO_FIELDS(5, a, b, c, d, e)
  PANDO_FIELDS(6, a, b, c, d, e, f)
  PANDO_FIELDS(7, a, b, c, d, e, f, g)
  PANDO_FIELDS(8, a, b, c, d, e, f, g, h)
  PANDO_FIELDS(9, a, b, c, d, e, f, g, h, i)
  PANDO_FIELDS(10, a, b, c, d, e, f, g, h, i, j)
  PANDO_FIELDS(11, a, b, c, d, e, f, g, h, i, j, k)
  PANDO_FIELDS(12, a, b, c, d, e, f, g, h, i, j, k, l)
  PANDO_FIELDS(13, a, b, c, d, e, f, g, h, i, j, k, l, m)
  PANDO_FIELDS(14, a, b, c, d, e, f, g, h, i, j, k, l, m, o)
  PANDO_FIELDS(15, a, b, c, d, e, f, g, h, i, j, k, l, m, o, p)
  PANDO_FIELDS(16, a, b, c, d, e, f, g, h, i, j, k, l, m, o, p, q)
  PANDO_FIELDS(17, a, b, c, d, e, f, g, h, i, j, k, l, m, o, p, q, r)
#undef PANDO_FIELDS
}

}  // namespace pando::store
