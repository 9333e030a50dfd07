#include "index/views/order.hpp"

#include <stdexcept>

#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::views {

namespace {

constexpr std::size_t longest_name = 128;
constexpr std::string_view no_view = "there is no view";

}  // namespace

void check_view_name(std::string_view name) {
  if (name.size() > longest_name || name.find('/') != name.npos ||
      store::name_fault(fmt::format("/{}", name))) {
    throw std::invalid_argument(fmt::format(
        "the name of a view is 1 to {} bytes of UTF-8, with no slash and no control character",
        longest_name));
  }
}

void raise_no_view(std::string_view name) {
  throw std::runtime_error(fmt::format("{} {}: pando view ls lists them", no_view, excerpt(name)));
}

bool tells_of_no_view(const std::exception& failure) {
  return std::string_view(failure.what()).starts_with(no_view);
}

}  // namespace pando::views
