#include "xquery/formats/input/entity_resolver.hpp"

#include <algorithm>

#include <xercesc/util/XMLResourceIdentifier.hpp>

#include "xquery/formats/input/xml_decoder.hpp"
#include "xquery/formats/utf16.hpp"

namespace pando {
namespace {

std::string text_of(const XMLCh* text) {
  return text == nullptr ? std::string() : to_utf8(text);
}

std::u16string decode_entity(std::string_view bytes, std::string_view encoding,
                             const std::string& file) {
  const auto stream = open_bytes(bytes);
  XmlDecoder decoder(*stream, encoding, file);
  std::u16string text;
  for (std::u16string_view piece = decoder.next(); !piece.empty(); piece = decoder.next()) {
    text += piece;
  }
  return text;
}

/// A system id is a URL as often as not, so a message has room for more of it than an excerpt.
std::string display(const ExternalId& id) {
  return id.system_id.size() <= 200 ? id.system_id : excerpt(id.system_id);
}

}  // namespace

void EntityResolver::start_document(const EntityAccess& access, EntityFile document,
                                    std::string_view encoding) {
  access_ = &access;
  document_ = std::move(document);
  encoding_ = encoding;
  opened_.clear();
  cached_.reset();
  omission_.clear();
}

std::u16string EntityResolver::id_of(const EntityFile& file) {
  const auto [place, added] = ids_.try_emplace(file);
  if (added) {
    place->second = to_utf16(std::to_string(ids_.size()));
    files_.emplace(place->second, file);
  }
  return place->second;
}

const EntityFile* EntityResolver::file_of(const XMLCh* id) const {
  const auto found = files_.find(std::u16string_view(id == nullptr ? u"" : id));
  return found == files_.end() ? nullptr : &found->second;
}

void EntityResolver::note_omission(const ExternalId& id, const std::string& reason) {
  if (omission_.empty()) {
    omission_ = fmt::format("the DTD '{}' was not read: {}", display(id), reason);
  }
}

std::optional<EntityFile> EntityResolver::locate_dtd(const ExternalId& id) {
  try {
    return access_->locate(id, document_);
  } catch (const Error& refusal) {
    note_omission(id, refusal.message());
    return std::nullopt;
  }
}

std::unique_ptr<XercesInput> EntityResolver::open(const EntityFile& file) {
  const std::string bytes = access_->read(file);
  std::u16string text;
  try {
    text = decode_entity(bytes, {}, file.location);
  } catch (const Undecodable&) {
    text = decode_entity(bytes, encoding_, file.location);
  }
  // Reading one file over and over is expansion like any other.
  const std::u16string id = id_of(file);
  if (std::ranges::find(opened_, id) == opened_.end()) {
    opened_.push_back(id);
    guard_.read(text.size());
  } else {
    guard_.produce(text.size());
  }
  return std::make_unique<XercesInput>(id, std::move(text), &guard_);
}

std::unique_ptr<XercesInput> EntityResolver::open_empty(const std::u16string& id) {
  return std::make_unique<XercesInput>(id, std::u16string(), &guard_);
}

std::unique_ptr<XercesInput> EntityResolver::try_open(const ExternalId& id,
                                                      const EntityFile& referrer,
                                                      Callback<void(const std::string&)> refused) {
  try {
    return open(access_->locate(id, referrer));
  } catch (const Error& error) {
    if (error.location()) {
      throw;  // a fault in a file that was read, or a limit
    }
    refused(error.message());
    return nullptr;
  }
}

std::unique_ptr<XercesInput> EntityResolver::open_declarations(const ExternalId& id,
                                                               const EntityFile& referrer) {
  if (cached_) {
    return open_empty(*std::exchange(cached_, std::nullopt));
  }
  auto input =
      try_open(id, referrer, [&](const std::string& reason) { note_omission(id, reason); });
  return input ? std::move(input) : open_empty(u"omitted");
}

std::unique_ptr<XercesInput> EntityResolver::open_required(std::string_view kind,
                                                           const ExternalId& id,
                                                           const EntityFile& referrer) {
  return try_open(id, referrer, [&](const std::string& reason) {
    position_.fail(fmt::format("the {} '{}' was not read: {}", kind, display(id), reason));
  });
}

xercesc::InputSource* EntityResolver::resolveEntity(xercesc::XMLResourceIdentifier* resource) {
  const ExternalId id{text_of(resource->getPublicId()), text_of(resource->getSystemId())};
  const EntityFile* const base = file_of(resource->getBaseURI());
  const EntityFile& referrer = base != nullptr ? *base : document_;
  if (resource->getResourceIdentifierType() != xercesc::XMLResourceIdentifier::ExternalEntity) {
    // An import need not give a location.
    return id.system_id.empty() ? nullptr : open_required("schema", id, referrer).release();
  }
  // Xerces asks for general and parameter entities alike, but only the former occur in content.
  if (!tree_.in_element()) {
    return open_declarations(id, referrer).release();
  }
  if (!access_->allows_general_entities()) {
    position_.fail(fmt::format(
        "the document uses the external entity '{}'; external entities are read only with "
        "--external-entities",
        display(id)));
  }
  return open_required("external entity", id, referrer).release();
}

}  // namespace pando
