#include "tests/case_runner/sources.hpp"

#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/uri.hpp"

namespace pando::conformance {

std::string MemorySource::resolve(std::string_view uri, std::string_view base_uri) {
  return resolve_uri(uri, base_uri.empty() ? "/" : base_uri);
}

TableRef MemorySource::open(const std::string& name) {
  static const XmlReader reader;
  const auto found = file_.documents.find(name);
  if (found == file_.documents.end()) {
    return Source::open(name);
  }
  return reader.read_bytes(found->second, {name, name});
}

std::vector<std::string> MemorySource::collection(std::optional<std::string_view> uri,
                                                  std::string_view base_uri) {
  if (file_.documents.empty()) {
    return Source::collection(uri, base_uri);
  }
  std::vector<std::string> names;
  for (const auto& [name, xml] : file_.documents) {
    if (name.starts_with(uri.value_or(""))) {
      names.push_back(name);
    }
  }
  return names;
}

Source::Resource MemorySource::read(std::string_view uri, std::string_view base_uri) {
  const auto found = file_.resources.find(resolve(uri, base_uri));
  return found == file_.resources.end() ? Source::read(uri, base_uri) : Resource{found->second};
}

ModuleLoader MemorySource::module_loader() const {
  return [&resources = file_.resources](const std::string& /*target_namespace*/,
                                        const std::vector<std::string>& hints) {
    std::vector<ModuleText> modules;
    for (const std::string& hint : hints) {
      if (const auto found = resources.find(hint); found != resources.end()) {
        modules.push_back({.text = found->second, .file = hint, .uri = hint});
      }
    }
    return modules;
  };
}

ShippingSource::ShippingSource(const CaseFile& file, QueryText text, const Settings& settings)
    : MemorySource(file),
      holder_source_(file),
      text_(std::move(text)),
      holder_settings_{.now = settings.now, .timezone = settings.timezone} {}

Evaluation& ShippingSource::start_holder() {
  const std::scoped_lock lock(mutex_);
  if (!holder_query_) {
    holder_query_ = Query::compile(text_);
  }
  return holders_.emplace_back(*holder_query_, holder_source_, holder_settings_);
}

void ShippingSource::ship(const StageRequest& request, const std::vector<std::string>& documents,
                          BatchSink sink) {
  Evaluation& holder = start_holder();
  bool wanted = true;
  for (std::size_t index = 0; wanted && index < documents.size(); ++index) {
    holder.run_stage(request, documents[index], [&](std::string_view batch) {
      wanted = sink(batch);
      return wanted;
    });
  }
}

}  // namespace pando::conformance
