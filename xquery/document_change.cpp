#include "xquery/document_change.hpp"

#include "xquery/model/tree_builder.hpp"

namespace pando {

TableRef DocumentChange::table() const {
  if (removes()) {
    return nullptr;
  }
  TreeBuilder builder;
  write(builder);
  return builder.finish(base ? base->origin() : NodeTable::Origin{name, name});
}

}  // namespace pando
