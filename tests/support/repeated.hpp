#pragma once

#include <string>
#include <string_view>

namespace pando {

inline std::string repeated(std::string_view text, std::size_t count) {
  std::string result;
  while (count-- > 0) {
    result += text;
  }
  return result;
}

}  // namespace pando
