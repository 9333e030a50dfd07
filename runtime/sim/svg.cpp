#include "runtime/sim/svg.hpp"

#include <fmt/core.h>

namespace pando::sim {

void Svg::dot(double x, double y, const char* colour) {
  shapes_ +=
      fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5" fill="{}"/>)", x, y, colour) + '\n';
}

void Svg::line(double x1, double y1, double x2, double y2, const char* colour) {
  shapes_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}"/>)", x1, y1, x2, y2,
                         colour) +
             '\n';
}

void Svg::box(double x, double y, double width, double height, const char* colour) {
  shapes_ +=
      fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)", x, y,
                  width, height, colour) +
      '\n';
}

void Svg::label(double x, double y, const char* anchor, std::string_view text) {
  shapes_ +=
      fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, text) +
      '\n';
}

std::string Svg::document(double width, double height) const {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" )"
                     R"(font-family="sans-serif" font-size="12">)"
                     "\n"
                     R"(<rect width="{0}" height="{1}" fill="white"/>)"
                     "\n{2}</svg>\n",
                     width, height, shapes_);
}

}  // namespace pando::sim
