#include "xquery/formats/input/dtd_handler.hpp"

namespace pando {
namespace {

/// One character that means nothing to the scanner, such as that of `&uuml;`.
bool is_plain_character(const xercesc::DTDEntityDecl& entity) {
  return !entity.isExternal() && entity.getValueLen() == 1 && entity.getValue()[0] >= 0xA0;
}

}  // namespace

void DtdHandler::entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter,
                            bool /*is_ignored*/) {
  guard_.declare_entity(entity.getValueLen(), is_parameter);
  if (!is_parameter && is_plain_character(entity)) {
    // Xerces then substitutes it as it does `&amp;`, and saves a reader and a thrown exception for
    // each reference. The declaration is the grammar's own, which is not constant.
    const_cast<xercesc::DTDEntityDecl&>(entity).setIsSpecialChar(true);
  }
}

}  // namespace pando
