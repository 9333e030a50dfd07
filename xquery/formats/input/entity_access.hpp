#pragma once

#include <string>

#include "xquery/formats/input/xml_catalog.hpp"

namespace pando {

class Source;

/// A document, DTD, entity or schema: something that may refer to further files.
struct EntityFile {
  /// A path; a URI if it is reached through a Source.
  std::string location;
  /// The folder tree that its references may reach; empty for none.
  std::string tree;
  auto operator<=>(const EntityFile&) const = default;
};

/// Decides which external entities a document gets to read, and reads them. A refusal or a failure
/// is an Error whose message completes the sentence "The DTD was not read: ...".
class EntityAccess {
public:
  virtual ~EntityAccess() = default;

  virtual EntityFile locate(const ExternalId& id, const EntityFile& referrer) const = 0;
  virtual std::string read(const EntityFile& file) const = 0;
  virtual bool allows_general_entities() const = 0;
};

/// Local files that a catalog names, or that lie in the referrer's tree once links are followed.
class FileAccess final : public EntityAccess {
public:
  FileAccess(const std::vector<std::string>& catalogs, bool general_entities)
      : catalog_(catalogs), general_entities_(general_entities) {}

  /// A document at a path. "-" stands in the working directory, and "" nowhere.
  static EntityFile document(const std::string& path);

  EntityFile locate(const ExternalId& id, const EntityFile& referrer) const override;
  std::string read(const EntityFile& file) const override;
  bool allows_general_entities() const override { return general_entities_; }

private:
  XmlCatalog catalog_;
  bool general_entities_;
};

/// What a query's Source offers below the folder of a base URI.
class SourceAccess final : public EntityAccess {
public:
  explicit SourceAccess(Source& source) : source_(source) {}

  static EntityFile document(const std::string& base_uri);

  EntityFile locate(const ExternalId& id, const EntityFile& referrer) const override;
  std::string read(const EntityFile& file) const override;
  bool allows_general_entities() const override;

private:
  Source& source_;
};

}  // namespace pando
