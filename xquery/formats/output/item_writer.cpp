#include "xquery/formats/output/item_writer.hpp"

#include "xquery/model/cast.hpp"

namespace pando {

std::string_view atomic_text(const Item& item, std::string& scratch) {
  if (is_text(item.type())) {
    return item.as_text();
  }
  scratch.clear();
  append_text(scratch, item);
  return scratch;
}

}  // namespace pando
