#pragma once

#include <xercesc/internal/XMLScanner.hpp>
#include <xercesc/validators/DTD/DocTypeHandler.hpp>

#include "xquery/formats/input/expansion_guard.hpp"

namespace pando {

/// Watches a scanner read declarations.
///
/// XML 1.0, 4.1 lets a parser drop a reference to an undeclared entity if the document has an
/// external DTD, and Xerces does so in silence. Told that there is no DTD, it raises an error
/// instead; so it is told that before each place where a reference may stand.
class DtdHandler final : public xercesc::DocTypeHandler {
public:
  explicit DtdHandler(ExpansionGuard& guard) : guard_(guard) {}

  void watch(xercesc::XMLScanner& scanner) { scanner_ = &scanner; }

  void entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter, bool) override;
  void doctypeDecl(const xercesc::DTDElementDecl&, const XMLCh*, const XMLCh*, bool,
                   bool) override {
    require_declared_entities();
  }
  void startAttList(const xercesc::DTDElementDecl&) override { require_declared_entities(); }
  void attDef(const xercesc::DTDElementDecl&, const xercesc::DTDAttDef&, bool) override {
    require_declared_entities();
  }
  void endIntSubset() override { require_declared_entities(); }
  void endExtSubset() override { require_declared_entities(); }

  void doctypeComment(const XMLCh*) override {}
  void doctypePI(const XMLCh*, const XMLCh*) override {}
  void doctypeWhitespace(const XMLCh*, XMLSize_t) override {}
  void elementDecl(const xercesc::DTDElementDecl&, bool) override {}
  void endAttList(const xercesc::DTDElementDecl&) override {}
  void notationDecl(const xercesc::XMLNotationDecl&, bool) override {}
  void resetDocType() override {}
  void startIntSubset() override {}
  void startExtSubset() override {}
  void TextDecl(const XMLCh*, const XMLCh*) override {}

private:
  void require_declared_entities() { scanner_->setHasNoDTD(true); }

  ExpansionGuard& guard_;
  xercesc::XMLScanner* scanner_ = nullptr;
};

}  // namespace pando
