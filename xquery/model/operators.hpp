#pragma once

#include <cstdint>
#include <string_view>

namespace pando {

enum class Comparator : std::uint8_t { equal, not_equal, less, less_equal, greater, greater_equal };

enum class ArithmeticOperator : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  integer_divide,
  modulo,
};

template <class T>
constexpr bool holds(Comparator comparator, const T& left, const T& right) {
  switch (comparator) {
    case Comparator::equal: return left == right;
    case Comparator::not_equal: return left != right;
    case Comparator::less: return left < right;
    case Comparator::less_equal: return left <= right;
    case Comparator::greater: return left > right;
    default: return left >= right;
  }
}

/// The comparator that gives the same answer with its operands swapped.
constexpr Comparator mirrored(Comparator comparator) {
  switch (comparator) {
    case Comparator::less: return Comparator::greater;
    case Comparator::less_equal: return Comparator::greater_equal;
    case Comparator::greater: return Comparator::less;
    case Comparator::greater_equal: return Comparator::less_equal;
    default: return comparator;
  }
}

/// As a general comparison writes it.
constexpr std::string_view symbol_of(Comparator comparator) {
  constexpr std::string_view symbols[] = {"=", "!=", "<", "<=", ">", ">="};
  return symbols[static_cast<int>(comparator)];
}

constexpr std::string_view symbol_of(ArithmeticOperator op) {
  constexpr std::string_view symbols[] = {"+", "-", "*", "div", "idiv", "mod"};
  return symbols[static_cast<int>(op)];
}

}  // namespace pando
