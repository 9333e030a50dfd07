#pragma once

#include <map>
#include <memory>
#include <optional>

#include <xercesc/framework/XMLEntityHandler.hpp>

#include "xquery/formats/input/entity_access.hpp"
#include "xquery/formats/input/tree_handler.hpp"
#include "xquery/formats/input/xerces_input.hpp"

namespace pando {

/// Answers every request of a Xerces scanner for a DTD, an entity or a schema, so that it never
/// opens anything itself. A DTD that is out of reach reads as empty; the others are errors.
class EntityResolver final : public xercesc::XMLEntityHandler {
public:
  /// The id of the document's own input.
  static constexpr const char16_t* document_id = u"document";

  EntityResolver(const ScanPosition& position, ExpansionGuard& guard, const TreeHandler& tree)
      : position_(position), guard_(guard), tree_(tree) {}

  /// `encoding` serves for files that are not in the one that they declare.
  void start_document(const EntityAccess& access, EntityFile document, std::string_view encoding);

  /// The DTD that the document names, unless it is out of reach.
  std::optional<EntityFile> locate_dtd(const ExternalId& id);
  /// Has the next request answered with no text, as the scanner has this DTD in its cache.
  void expect_cached(const EntityFile& dtd) { cached_ = id_of(dtd); }
  std::unique_ptr<XercesInput> open(const EntityFile& file);
  /// The file that the input with this id came from; null for the document.
  const EntityFile* file_of(const XMLCh* id) const;

  /// Which part of the DTD was not read, and why; empty if all was.
  const std::string& omission() const { return omission_; }
  void set_omission(std::string omission) { omission_ = std::move(omission); }

  xercesc::InputSource* resolveEntity(xercesc::XMLResourceIdentifier* resource) override;
  bool expandSystemId(const XMLCh*, xercesc::XMLBuffer&) override { return false; }
  void startInputSource(const xercesc::InputSource&) override {}
  void endInputSource(const xercesc::InputSource&) override {}
  void resetEntities() override {}

private:
  std::u16string id_of(const EntityFile& file);
  std::unique_ptr<XercesInput> open_empty(const std::u16string& id);
  std::unique_ptr<XercesInput> open_declarations(const ExternalId& id, const EntityFile& referrer);
  /// Calls `refused` with the reason if the file is out of reach, and returns null.
  std::unique_ptr<XercesInput> try_open(const ExternalId& id, const EntityFile& referrer,
                                        Callback<void(const std::string&)> refused);
  std::unique_ptr<XercesInput> open_required(std::string_view kind, const ExternalId& id,
                                             const EntityFile& referrer);
  void note_omission(const ExternalId& id, const std::string& reason);

  const ScanPosition& position_;
  ExpansionGuard& guard_;
  const TreeHandler& tree_;

  // Ids outlast a document, as cached grammars hold them.
  std::map<EntityFile, std::u16string> ids_;
  std::map<std::u16string, EntityFile, std::less<>> files_;

  const EntityAccess* access_ = nullptr;
  EntityFile document_;
  std::string encoding_;
  std::vector<std::u16string> opened_;
  std::optional<std::u16string> cached_;
  std::string omission_;
};

}  // namespace pando
