#pragma once

#include <array>
#include <string>
#include <string_view>

namespace pando::sim {

/// Told apart with any colour vision.
inline constexpr std::array colours{"#0072b2", "#56b4e9", "#cc79a7", "#000000", "#009e73",
                                    "#d55e00", "#e69f00", "#999999", "#f0e442", "#444444"};

class Svg {
public:
  void dot(double x, double y, const char* colour);
  void line(double x1, double y1, double x2, double y2, const char* colour);
  void box(double x, double y, double width, double height, const char* colour);
  /// The text must be the program's own, which needs no escaping.
  void label(double x, double y, const char* anchor, std::string_view text);
  std::string document(double width, double height) const;

private:
  std::string shapes_;
};

}  // namespace pando::sim
