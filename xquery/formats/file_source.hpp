#pragma once

#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/source.hpp"

namespace pando {

/// An XML file that a path on the command line stands for.
struct InputFile {
  /// Where it is read from.
  std::string path;
  /// What follows the prefix in its stored name: a file's own name, or its path within the folder
  /// that was given, less any `.gz`. Standard input is "stdin.xml".
  std::string name;
};

/// For *.xml and *.xml.gz in any letter case, which are what a folder stands for: the name less
/// `.gz`.
std::optional<std::string_view> xml_name_of(std::string_view file);

/// A file or "-" itself, or else the XML files at any depth of a folder, in name order. Raises
/// FODC0002 if the path, or a folder below it, cannot be read.
std::vector<InputFile> list_xml_files(const std::string& path);

/// The data of a query over files. Documents are named by their file: URIs, and those that are
/// inputs are ordered as they would be if `pando put` had stored them.
class FileSource final : public Source {
public:
  /// `inputs` are files, folders or "-"; they make up the default collection.
  explicit FileSource(const std::vector<std::string>& inputs = {}, XmlOptions options = {});

  /// The URI for `Settings::context_document`, if the inputs are exactly one file.
  const std::optional<std::string>& context_document() const { return context_document_; }

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  TableRef open(const std::string& name) override;
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;
  Resource read(std::string_view uri, std::string_view base_uri) override;
  bool allows_external_entities() const override { return external_entities_; }
  std::vector<std::pair<std::string, std::string>> environment() override;

private:
  /// The file of a document, with the name that orders it.
  InputFile file_of(const std::string& uri) const;
  void sort(std::vector<std::string>& uris) const;

  bool external_entities_;
  XmlReader reader_;
  bool has_inputs_;
  std::vector<std::string> input_uris_;
  std::unordered_map<std::string, InputFile> inputs_;
  std::optional<std::string> context_document_;

  std::mutex streams_mutex_;
  /// Standard input and pipes can be read only once.
  std::unordered_map<std::string, TableRef> streams_;
};

}  // namespace pando
