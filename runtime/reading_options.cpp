#include "runtime/reading_options.hpp"

#include "xquery/formats/encoding.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime {

std::vector<Option> with_reading(std::vector<Option> options) {
  options.push_back(
      {"--encoding", "NAME", "The encoding of files that are not in the one they declare"});
  options.push_back({"--catalog", "FILE", "An XML catalog that maps DTDs to local files", true});
  options.push_back({"--external-entities", "", "Read external general entities"});
  return options;
}

XmlOptions xml_options(const Arguments& arguments) {
  XmlOptions options;
  options.encoding = arguments.value("--encoding").value_or("");
  if (arguments.has("--encoding") && !is_known_encoding(options.encoding)) {
    throw UsageError(fmt::format("--encoding: '{}' is not a known encoding, such as windows-1252",
                                 excerpt(options.encoding)));
  }
  options.catalogs = arguments.values("--catalog");
  options.external_entities = arguments.has("--external-entities");
  options.schema = arguments.value("--schema").value_or("");
  return options;
}

}  // namespace pando::runtime
