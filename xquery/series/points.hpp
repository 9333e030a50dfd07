#pragma once

#include <bit>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "xquery/model/charged_vector.hpp"

/// Time series, after chapter 5 of Butnaru's thesis on XQ2P. docs/series.md tells the whole.
namespace pando::series {

/// Since 1970, in UTC.
using Time = std::chrono::microseconds;

/// The times from one on, and before another. The default is all of them.
struct Span {
  bool operator==(const Span&) const = default;

  Time from = Time::min();
  Time to = Time::max();
};

/// A value is a finite double or one of two nulls, which are NaNs: `!` and `?`.
inline constexpr double absent = std::bit_cast<double>(std::uint64_t{0x7FF8'0000'0000'0021});
inline constexpr double unknown = std::bit_cast<double>(std::uint64_t{0x7FF8'0000'0000'003F});

inline bool is_known(double value) {
  return std::isfinite(value);
}

inline bool is_absent(double value) {
  return std::bit_cast<std::uint64_t>(value) == std::bit_cast<std::uint64_t>(absent);
}

inline bool is_unknown(double value) {
  return !is_known(value) && !is_absent(value);
}

/// The result of some arithmetic, as a value.
inline double known_or_unknown(double result) {
  return is_known(result) ? result : unknown;
}

/// A shared array, which only its maker writes to. Copies and parts cost O(1).
template <class T>
class Vector : public std::span<T> {
public:
  Vector() = default;
  /// It is not initialized.
  explicit Vector(std::size_t size)
      : Vector(std::allocate_shared_for_overwrite<T[]>(ChargedAllocator<T>(), size), size) {}

  Vector part(std::size_t first, std::size_t last) const {
    return {{owner_, this->data() + first}, last - first};
  }

private:
  Vector(std::shared_ptr<T[]> owner, std::size_t size)
      : std::span<T>(owner.get(), size), owner_(std::move(owner)) {}

  std::shared_ptr<T[]> owner_;
};

using Values = Vector<double>;

/// Neighbouring points of a series. Their times rise.
struct Points {
  static Points of_size(std::size_t size) { return {Vector<Time>(size), Values(size)}; }
  static Points concatenation(std::span<const Points> parts);

  std::size_t size() const { return times.size(); }
  std::size_t count_before(Time time) const;
  Points part(std::size_t first, std::size_t last) const {
    return {times.part(first, last), values.part(first, last)};
  }
  /// Those in a span, after up to `lead` earlier ones.
  Points within(Span span, std::size_t lead = 0) const;

  Vector<Time> times;
  Values values;
};

/// Gives all the union of their calendars, with `!` where they had no point.
void align(std::span<Points> all);

}  // namespace pando::series
