#include "xquery/formats/file_source.hpp"

#include <algorithm>
#include <filesystem>

#include <unistd.h>

#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view standard_input_uri = "file:///dev/stdin";

std::string_view without_gz(std::string_view name) {
  return ascii_lower_case(name).ends_with(".gz") ? name.substr(0, name.size() - 3) : name;
}

[[noreturn]] void raise_unreadable(const fs::path& path, const std::error_code& failure) {
  throw Error("FODC0002", "this cannot be read: " + failure.message()).locate({path.string()});
}

/// Links to folders are not followed, as they may form a cycle. A link to no file is listed, so
/// that reading it says so.
void list_folder(const fs::path& folder, const std::string& prefix, std::vector<InputFile>& files) {
  std::error_code failure;
  for (fs::directory_iterator entry(folder, failure); !failure && entry != fs::directory_iterator();
       entry.increment(failure)) {
    const std::string& path = entry->path().native();
    const std::string name = path.substr(path.rfind('/') + 1);
    std::error_code ignored;
    if (entry->is_directory(ignored)) {
      if (!entry->is_symlink(ignored)) {
        list_folder(entry->path(), prefix + name + '/', files);
      }
    } else if (const auto xml_name = xml_name_of(name);
               xml_name && (entry->is_regular_file(ignored) || !entry->is_other(ignored))) {
      files.push_back({path, prefix + std::string(*xml_name)});
    }
  }
  if (failure) {
    raise_unreadable(folder, failure);
  }
}

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && fs::is_directory(path, ignored);
}

}  // namespace

std::optional<std::string_view> xml_name_of(std::string_view file) {
  const std::string_view name = without_gz(file);
  // `._name.xml` holds what macOS knows of `name.xml`, and is not XML.
  const bool is_xml = ascii_lower_case(name).ends_with(".xml") && !name.starts_with("._");
  return is_xml ? std::optional(name) : std::nullopt;
}

std::vector<InputFile> list_xml_files(const std::string& path) {
  if (path == "-") {
    return {{path, "stdin.xml"}};
  }
  std::error_code failure;
  const fs::file_status status = fs::status(path, failure);
  if (failure) {
    raise_unreadable(path, failure);
  }
  if (!fs::is_directory(status)) {
    return {{path, std::string(without_gz(fs::path(path).filename().string()))}};
  }
  std::vector<InputFile> files;
  list_folder(path, "", files);
  std::ranges::sort(files, {},
                    [](const InputFile& file) { return std::tie(file.name, file.path); });
  return files;
}

FileSource::FileSource(const std::vector<std::string>& inputs, XmlOptions options)
    : external_entities_(options.external_entities),
      reader_(std::move(options)),
      has_inputs_(!inputs.empty()) {
  for (const std::string& input : inputs) {
    for (InputFile& file : list_xml_files(input)) {
      std::string uri =
          file.path == "-" ? std::string(standard_input_uri) : absolute_file_uri(file.path);
      if (inputs_.emplace(uri, std::move(file)).second) {
        input_uris_.push_back(std::move(uri));
      }
    }
  }
  if (inputs.size() > 1) {
    sort(input_uris_);
  } else if (has_inputs_ && !is_folder(inputs.front())) {
    context_document_ = input_uris_.front();
  }
}

InputFile FileSource::file_of(const std::string& uri) const {
  if (const auto input = inputs_.find(uri); input != inputs_.end()) {
    return input->second;
  }
  const std::string path = require_local_path(uri, {}, "FODC0002");
  return {path, std::string(without_gz(path))};
}

void FileSource::sort(std::vector<std::string>& uris) const {
  std::vector<std::pair<std::string, std::string>> keyed;
  keyed.reserve(uris.size());
  for (const std::string& uri : uris) {
    keyed.emplace_back(file_of(uri).name, uri);
  }
  std::ranges::sort(keyed);
  std::ranges::transform(keyed, uris.begin(), [](auto& entry) { return std::move(entry.second); });
}

std::string FileSource::resolve(std::string_view uri, std::string_view base_uri) {
  const std::optional<std::string> path = local_path(uri, base_uri);
  return path ? file_uri(*path) : resolve_uri(uri, base_uri);
}

TableRef FileSource::open(const std::string& name) {
  const InputFile file = file_of(name);
  NodeTable::Origin origin{name, file.path == "-" ? working_directory_uri() : name, file.name};
  if (!is_pipe(file.path)) {
    return reader_.read_file(file.path, std::move(origin));
  }
  const std::lock_guard lock(streams_mutex_);
  TableRef& table = streams_[name];
  if (!table) {
    table = reader_.read_file(file.path, std::move(origin));
  }
  return table;
}

std::vector<std::string> FileSource::collection(std::optional<std::string_view> uri,
                                                std::string_view base_uri) {
  if (!uri || uri->empty() || (has_inputs_ && (*uri == "distributed" || *uri == "local"))) {
    if (!has_inputs_) {
      raise("FODC0002", "there is no default collection: give input files, --db or --peer");
    }
    return input_uris_;
  }
  if (has_inputs_ && *uri == "remote") {
    return {};
  }
  if (uri->starts_with('#')) {
    raise("FODC0002", "there is no collection '{}'", excerpt(*uri));
  }
  std::vector<std::string> uris;
  for (const InputFile& file : list_xml_files(require_local_path(*uri, base_uri, "FODC0002"))) {
    uris.push_back(file_uri(file.path));
  }
  sort(uris);
  return uris;
}

Source::Resource FileSource::read(std::string_view uri, std::string_view base_uri) {
  const std::string path = require_local_path(uri, base_uri, "FOUT1170");
  try {
    return {read_all(*open_file(path), limits::string_bytes)};
  } catch (const Error& error) {
    if (error.code().local() != "FODC0002") {
      throw;
    }
    raise("FOUT1170", "{}: {}", path, error.message());
  }
}

std::vector<std::pair<std::string, std::string>> FileSource::environment() {
  std::vector<std::pair<std::string, std::string>> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t equals = text.find('=');
    if (equals != std::string_view::npos && find_invalid_utf8(text) == std::string_view::npos) {
      variables.emplace_back(text.substr(0, equals), text.substr(equals + 1));
    }
  }
  return variables;
}

}  // namespace pando
