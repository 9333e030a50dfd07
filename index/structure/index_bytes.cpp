#include "index/structure/index_bytes.hpp"

#include "index/store/failure.hpp"

namespace pando::structure {

void raise_damaged_index() {
  throw store::Damaged("the index is damaged: pando verify rebuilds it, and --no-index avoids it");
}

std::string_view take_bytes(std::string_view& bytes, std::uint64_t count) {
  if (count > bytes.size()) {
    raise_damaged_index();
  }
  const std::string_view part = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return part;
}

void append_counted(std::string& bytes, std::string_view part) {
  append_varint(bytes, part.size());
  bytes += part;
}

std::string_view take_counted(std::string_view& bytes) {
  return take_bytes(bytes, take_varint(bytes));
}

}  // namespace pando::structure
