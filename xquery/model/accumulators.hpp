#pragma once

#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"

namespace pando {

/// fn:sum and fn:avg, one atomic item at a time.
class Sum {
public:
  explicit Sum(std::chrono::minutes timezone = {}) : timezone_(timezone) {}

  void add(const Item& value) {
    ++count_;
    std::int64_t sum = 0;
    if (total_.type() == Type::double_ && value.type() == Type::double_) {
      total_ = Item::double_(total_.as_double() + value.as_double());
    } else if (total_.type() == Type::double_ && value.type() == Type::untyped_atomic) {
      total_ = Item::double_(total_.as_double() + text_to_double(value.as_text()));
    } else if (total_.is_small_integer() && value.is_small_integer() &&
               !__builtin_add_overflow(total_.as_integer(), value.as_integer(), &sum)) {
      total_ = Item::integer(sum);
    } else {
      add_any(value);
    }
  }

  std::int64_t count() const { return count_; }
  /// These two give "no item" if nothing was added.
  Item total() const { return total_; }
  Item average() const;

private:
  void add_any(const Item& value);

  Item total_;
  std::int64_t count_ = 0;
  std::chrono::minutes timezone_;
};

/// fn:min or fn:max, one atomic item at a time.
class Extreme {
public:
  Extreme(bool greatest, CompareRules rules) : greatest_(greatest), rules_(rules) {}

  void add(const Item& value) {
    if (best_.type() == Type::double_ && value.type() == Type::double_) {
      add_double(value.as_double());
    } else if (best_.type() == Type::double_ && value.type() == Type::untyped_atomic) {
      add_double(text_to_double(value.as_text()));
    } else if (best_.is_small_integer() && value.is_small_integer()) {
      if (beats(value.as_integer(), best_.as_integer())) {
        best_ = value;
      }
    } else {
      add_any(value);
    }
  }

  /// "No item" if nothing was added.
  Item result() const { return best_; }

private:
  template <class T>
  bool beats(T value, T best) const {
    return greatest_ ? value > best : value < best;
  }
  void add_double(double value) {
    if (beats(value, best_.as_double()) || value != value) {
      best_ = Item::double_(value);
    }
  }
  void add_any(const Item& value);

  /// Already promoted to the type that all the values so far have in common.
  Item best_;
  bool greatest_;
  CompareRules rules_;
};

}  // namespace pando
