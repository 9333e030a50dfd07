#include "xquery/series/encoding.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <optional>
#include <utility>

#include "xquery/formats/packing.hpp"
#include "xquery/series/kernels.hpp"

namespace pando::series {
namespace {

static_assert(std::endian::native == std::endian::little);

using Integers = std::vector<std::int64_t>;

/// Of the powers of ten by which a value may become an integer.
constexpr double greatest_scale = 1e9;
constexpr double greatest_integer = 0x1p51;

void require(bool is_sound) {
  if (!is_sound) {
    throw Malformed("the points of a series are malformed");
  }
}

/// Calls `work` with a zero of the signed type that has this many bytes.
template <class Work>
void with_integer_type(std::size_t width, Work work) {
  switch (width) {
    case 1: return work(std::int8_t());
    case 2: return work(std::int16_t());
    case 4: return work(std::int32_t());
    default: return work(std::int64_t());
  }
}

/// All in the width of the widest.
void write_integers(Packer& out, const Integers& integers) {
  std::uint64_t bits = 0;
  for (const std::int64_t integer : integers) {
    bits |= static_cast<std::uint64_t>(integer < 0 ? ~integer : integer);
  }
  const std::size_t width = std::bit_ceil(static_cast<std::size_t>(std::bit_width(bits) / 8 + 1));
  std::string bytes(integers.size() * width, '\0');
  for (std::size_t i = 0; i < integers.size(); ++i) {
    std::memcpy(&bytes[i * width], &integers[i], width);
  }
  out.array(2).number(width).bytes(bytes);
}

class PackedIntegers {
public:
  explicit PackedIntegers(Unpacker& in) {
    in.array(2);
    width_ = in.number();
    bytes_ = in.bytes();
    require(std::has_single_bit(width_) && width_ <= 8 && bytes_.size() % width_ == 0);
  }

  std::size_t size() const { return bytes_.size() / width_; }

  template <class Visit>
  void for_each(Visit visit) const {
    with_integer_type(width_, [visit, bytes = bytes_](auto integer) mutable {
      for (std::size_t at = 0; at < bytes.size(); at += sizeof integer) {
        std::memcpy(&integer, bytes.data() + at, sizeof integer);
        visit(std::int64_t{integer});
      }
    });
  }

  Integers all() const {
    Integers integers;
    integers.reserve(size());
    for_each([&integers](std::int64_t integer) { integers.push_back(integer); });
    return integers;
  }

private:
  std::size_t width_;
  std::string_view bytes_;
};

/// As runs of equal steps, in the greatest unit that divides all.
void write_calendar(Packer& out, std::span<const Time> times) {
  Integers steps;
  Integers repeats;
  std::int64_t unit = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const std::int64_t step = (times[i] - times[i - 1]).count();
    if (steps.empty() || step != steps.back()) {
      steps.push_back(step);
      repeats.push_back(0);
      unit = std::gcd(unit, step);
    }
    ++repeats.back();
  }
  for (std::int64_t& step : steps) {
    step /= unit;
  }
  out.number(times.empty() ? 0 : static_cast<std::uint64_t>(times.front().count()));
  out.number(static_cast<std::uint64_t>(unit));
  write_integers(out, steps);
  write_integers(out, repeats);
}

struct PackedCalendar {
  explicit PackedCalendar(Unpacker& in)
      : start(in.number()),
        unit(in.number()),
        steps(PackedIntegers(in).all()),
        repeats(PackedIntegers(in).all()) {
    require(steps.size() == repeats.size());
  }

  Vector<Time> times(std::size_t size) const {
    Vector<Time> times(size);
    Time time(static_cast<std::int64_t>(start));
    auto next = times.begin();
    if (size > 0) {
      *next++ = time;
    }
    for (std::size_t run = 0; run < steps.size(); ++run) {
      std::int64_t step = 0;
      std::int64_t end = 0;
      require(repeats[run] > 0 && repeats[run] <= times.end() - next &&
              !__builtin_mul_overflow(steps[run], unit, &step) && step > 0 &&
              !__builtin_mul_overflow(step, repeats[run], &end) &&
              !__builtin_add_overflow(time.count(), end, &end));
      next = std::generate_n(next, repeats[run], [&time, step] { return time += Time(step); });
    }
    require(next == times.end());
    return times;
  }

  std::uint64_t start;
  std::uint64_t unit;
  Integers steps;
  Integers repeats;
};

/// Nothing unless dividing it by the scale gives the very same bits.
std::optional<std::int64_t> scaled(double value, double scale) {
  if (std::abs(value * scale) >= greatest_integer) {
    return std::nullopt;
  }
  const std::int64_t integer = std::llrint(value * scale);
  const double back = static_cast<double>(integer) / scale;
  return back == value && std::signbit(back) == std::signbit(value) ? std::optional(integer)
                                                                    : std::nullopt;
}

/// Measurements and prices have few decimal digits, and neighbours that differ little.
bool write_decimals(Packer& out, std::span<const double> values, double scale) {
  std::optional<std::int64_t> first;
  std::int64_t last = 0;
  Integers differences;
  Integers nulls;
  for (const double value : values) {
    const std::optional<std::int64_t> integer = is_known(value) ? scaled(value, scale) : last;
    if (!integer) {
      return scale < greatest_scale && write_decimals(out, values, 10 * scale);
    }
    if (!is_known(value)) {
      nulls.push_back(2 * std::ssize(differences) + (is_absent(value) ? 0 : 1));
    } else if (!first) {
      first = last = *integer;
    }
    differences.push_back(*integer - std::exchange(last, *integer));
  }
  out.array(4).number(static_cast<std::uint64_t>(scale));
  out.number(static_cast<std::uint64_t>(first.value_or(0)));
  write_integers(out, differences);
  write_integers(out, nulls);
  return true;
}

Values read_decimals(Unpacker& in) {
  const auto scale = static_cast<double>(in.number());
  const std::uint64_t first = in.number();
  const PackedIntegers differences(in);
  require(scale >= 1);
  Values values(differences.size());
  differences.for_each([integer = first, next = values.begin()](std::int64_t difference) mutable {
    integer += static_cast<std::uint64_t>(difference);
    *next++ = static_cast<double>(static_cast<std::int64_t>(integer));
  });
  divide_in_place(values, scale);
  PackedIntegers(in).for_each([&values](std::int64_t null) {
    require(null >= 0 && null / 2 < std::ssize(values));
    values[null / 2] = null % 2 == 0 ? absent : unknown;
  });
  return values;
}

Values read_doubles(std::string_view bytes) {
  require(bytes.size() % sizeof(double) == 0);
  Values values(bytes.size() / sizeof(double));
  bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
  return values;
}

}  // namespace

std::string encode(const Points& points) {
  Packer out;
  out.array(5);
  write_calendar(out, points.times);
  if (!write_decimals(out, points.values, 1)) {
    out.array(1).bytes(
        {reinterpret_cast<const char*>(points.values.data()), points.values.size_bytes()});
  }
  return out.take();
}

Points decode_points(std::string_view bytes) {
  Unpacker in(bytes);
  in.array(5);
  const PackedCalendar calendar(in);
  Values values = in.array() == 1 ? read_doubles(in.bytes()) : read_decimals(in);
  return {calendar.times(values.size()), std::move(values)};
}

}  // namespace pando::series
