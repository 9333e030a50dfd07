#pragma once

#include <xercesc/framework/XMLDocumentHandler.hpp>

#include "xquery/formats/input/expansion_guard.hpp"
#include "xquery/formats/input/name_resolver.hpp"

namespace pando {

/// Turns the events of a Xerces scanner into a node table.
class TreeHandler final : public xercesc::XMLDocumentHandler {
public:
  TreeHandler(const ScanPosition& position, ExpansionGuard& guard)
      : position_(position), guard_(guard) {}

  /// With `unwrap`, the content of the root element becomes that of the document.
  void start(bool unwrap);
  TableRef finish(NodeTable::Origin origin);
  bool in_element() const { return depth_ > 0; }
  std::size_t names_kept() const { return names_.size(); }

  void startElement(const xercesc::XMLElementDecl& element, unsigned uri, const XMLCh* prefix,
                    const xercesc::RefVectorOf<xercesc::XMLAttr>& attributes, XMLSize_t count,
                    bool is_empty, bool is_root) override;
  void endElement(const xercesc::XMLElementDecl& element, unsigned uri, bool is_root,
                  const XMLCh* prefix) override;
  void docCharacters(const XMLCh* characters, XMLSize_t length, bool in_cdata) override;
  void ignorableWhitespace(const XMLCh* characters, XMLSize_t length, bool in_cdata) override;
  void docComment(const XMLCh* comment) override;
  void docPI(const XMLCh* target, const XMLCh* data) override;
  void startEntityReference(const xercesc::XMLEntityDecl& entity) override;
  void XMLDecl(const XMLCh* version, const XMLCh*, const XMLCh*, const XMLCh*) override;

  void startDocument() override {}
  void endDocument() override {}
  void resetDocument() override {}
  void endEntityReference(const xercesc::XMLEntityDecl&) override {}

private:
  struct Attribute {
    NameResolver::RawName* name;
    const xercesc::XMLAttr* scanned;
  };

  void bind_namespaces(const xercesc::RefVectorOf<xercesc::XMLAttr>& attributes, std::size_t count);
  void add_namespaces();
  void add_attributes();
  void check_distinct_attributes();
  /// UTF-8 that is valid until the next call.
  std::string_view converted(std::u16string_view units);

  const ScanPosition& position_;
  ExpansionGuard& guard_;
  TreeBuilder builder_;
  NameResolver names_{builder_};

  std::size_t depth_ = 0;
  bool unwrap_ = false;
  bool is_xml_1_1_ = false;
  char16_t high_surrogate_ = 0;  // of a pair that two pieces of text cut in half

  std::vector<Attribute> declarations_, attributes_;  // of the element being started
  std::vector<const QName*> prefixed_;
  GrowableMemory scratch_;
};

}  // namespace pando
