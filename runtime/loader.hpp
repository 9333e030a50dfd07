#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "index/store/version.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime {

/// A file, and the name to store it under.
struct Upload {
  std::string path;
  std::string name;
};

struct LoadedFile {
  const Upload* upload;
  store::EncodedDocument document;
  store::Fields fields;
};

/// The fields for a file's document. It throws an Error to refuse the file. Any thread may call it.
using Description = Callback<store::Fields(const NodeTable&)>;

/// Parses and encodes files on all cores, and hands them to `store` in batches, on the calling
/// thread, while the next are being parsed. The files in memory at one time have a bounded size, or
/// else are one file. `reject` is told, one call at a time, of each file that cannot be loaded.
void load_files(const std::vector<Upload>& uploads, const XmlReader& reader,
                const store::Encoding& encoding, Description describe,
                Callback<void(std::vector<LoadedFile>)> store,
                Callback<void(const Upload&, const Error&)> reject);

}  // namespace pando::runtime
