#include <algorithm>
#include <mutex>

#include "index/active/ledger.hpp"
#include "index/database/putting.hpp"
#include "index/store/cipher.hpp"
#include "index/store/name.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/loader.hpp"
#include "runtime/location.hpp"
#include "runtime/reading_options.hpp"
#include "runtime/terminal.hpp"
#include "xquery/formats/file_source.hpp"

namespace pando::runtime {
namespace {

/// What became of the files of one put.
class Outcome {
public:
  void stored(const std::string& name, const store::WriteResult& result) {
    ++stored_;
    unchanged_ += result.changed ? 0 : 1;
    last_name_ = name;
    last_version_ = result.version;
  }

  /// May be called from any thread.
  void refused(const std::string& path, std::string_view cause,
               ExitStatus status = ExitStatus::failed) {
    warn(cause);
    const std::lock_guard lock(mutex_);
    refused_.push_back(path);
    status_ = std::max(status_, status);
  }

  /// May be called from any thread.
  void count(const store::Statistics& cost) {
    const std::lock_guard lock(mutex_);
    cost_ += cost;
  }
  const store::Statistics& cost() const { return cost_; }

  ExitStatus summarize() {
    std::ranges::sort(refused_);
    if (!refused_.empty()) {
      std::string summary = fmt::format("pando: {} of {} not stored:", refused_.size(),
                                        counted(refused_.size() + stored_, "file"));
      for (const std::string& path : refused_) {
        summary.append("\n  ").append(path);
      }
      warn(summary);
    }
    try {
      print(stored_line());
    } catch (const OutputClosed&) {
      // The status must still tell of what was refused.
    }
    return status_;
  }

private:
  std::string stored_line() const {
    if (stored_ == 0) {
      return {};
    }
    if (stored_ == 1) {
      return fmt::format("stored {} as version {}{}\n", last_name_, count_of(last_version_),
                         unchanged_ == 0 ? "" : " (unchanged)");
    }
    return fmt::format("stored {} documents{}\n", stored_,
                       unchanged_ == 0 ? "" : fmt::format(" ({} unchanged)", unchanged_));
  }

  std::size_t stored_ = 0;
  std::size_t unchanged_ = 0;
  std::string last_name_;
  store::VersionNumber last_version_{};
  std::mutex mutex_;
  store::Statistics cost_;
  std::vector<std::string> refused_;
  ExitStatus status_ = ExitStatus::done;
};

std::string prefix_of(const Arguments& arguments) {
  std::string prefix = store::normalize_name(arguments.value("--to").value_or(""));
  if (const auto fault = prefix.empty() ? std::nullopt : store::name_fault(prefix)) {
    throw UsageError(fmt::format("the prefix of --to cannot start a name: {}", *fault));
  }
  return prefix;
}

std::vector<Upload> find_files(const Arguments& arguments, Outcome& outcome) {
  const std::string prefix = prefix_of(arguments);
  std::vector<Upload> uploads;
  for (const std::string& path : arguments.operands) {
    try {
      std::vector<InputFile> files = list_xml_files(path);
      if (files.empty()) {
        outcome.refused(path, fmt::format("pando: there is no *.xml file in {}", path));
      }
      for (InputFile& file : files) {
        uploads.push_back({std::move(file.path), prefix + '/' + file.name});
      }
    } catch (const Error& error) {
      outcome.refused(path, error.report());
    }
  }
  return uploads;
}

/// Of several files with one name the first is kept, since a later one would hide it.
std::vector<Upload> one_for_each_name(std::vector<Upload> uploads, Outcome& outcome) {
  if (!std::ranges::is_sorted(uploads, {}, &Upload::name)) {
    std::ranges::stable_sort(uploads, {}, &Upload::name);
  }
  std::vector<Upload> kept;
  kept.reserve(uploads.size());
  for (Upload& upload : uploads) {
    if (kept.empty() || kept.back().name != upload.name) {
      kept.push_back(std::move(upload));
    } else if (kept.back().path != upload.path) {
      outcome.refused(upload.path, fmt::format("pando: {} and {} would both be named {}",
                                               kept.back().path, upload.path, upload.name));
    }
  }
  return kept;
}

store::Fields fields_of(const Arguments& arguments, const store::Cipher* key) {
  store::Fields fields;
  try {
    fields = store::placement_named(arguments.value("--place").value_or("ring"));
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("--{}", fault.what()));
  }
  if (key != nullptr && arguments.has("--active")) {
    throw UsageError("peers cannot run the calls of an encrypted document");
  }
  if (key != nullptr) {
    fields[store::field::key] = key->id();
  }
  return fields;
}

/// Where the files go, and what is asked of each write.
struct Destination {
  void store_together(std::span<LoadedFile> files) const {
    std::vector<store::Write> writes;
    writes.reserve(files.size());
    for (LoadedFile& file : files) {
      writes.push_back({file.upload->name, std::move(file.document), expected, file.fields});
    }
    store::Statistics cost;
    const std::vector<store::WriteResult> results = database.write(std::move(writes), cost);
    outcome.count(cost);
    for (std::size_t index = 0; index < files.size(); ++index) {
      if (files[index].fields.contains(store::field::active)) {
        active::enlist([this] { return database.checkout(); }, files[index].upload->name);
      }
      outcome.stored(files[index].upload->name, results[index]);
    }
  }

  void operator()(std::vector<LoadedFile> files) const {
    std::ranges::sort(files, {}, &LoadedFile::upload);
    if (!expected) {
      return store_together(files);
    }
    // One at a time, so that a conflict keeps no other file out.
    for (LoadedFile& file : files) {
      try {
        store_together({&file, 1});
      } catch (const store::Conflict& conflict) {
        outcome.refused(file.upload->path, fmt::format("pando: conflict: {}", conflict.what()),
                        ExitStatus::conflict);
      }
    }
  }

  store::Database& database;
  std::optional<store::VersionNumber> expected;
  Outcome& outcome;
};

ExitStatus put(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const std::optional<store::VersionNumber> expected = expected_version(arguments);
  const auto key = key_of(arguments, "--encrypt");
  const store::Fields fields = fields_of(arguments, key.get());
  const XmlReader reader(xml_options(arguments));
  Outcome outcome;
  const std::vector<Upload> uploads = one_for_each_name(find_files(arguments, outcome), outcome);
  if (uploads.empty()) {
    return outcome.summarize();
  }
  const auto database = open_database(arguments, store::Store::Mode::create);
  const store::Encoding encoding{
      .cipher = key.get(),
      .stash = database->stash(std::bind_front(&Outcome::count, &outcome)),
      .with_digest = database->takes_digests()};
  const bool is_active = arguments.has("--active");
  const bool has_scheduler = peer_addresses(arguments).has_value();
  const auto describe = [&](const NodeTable& table) {
    return is_active ? activated(*database, table, fields, has_scheduler) : fields;
  };
  load_files(uploads, reader, encoding, describe, Destination{*database, expected, outcome},
             [&](const Upload& upload, const Error& error) {
               outcome.refused(upload.path, error.location() ? error.report()
                                                             : upload.path + ": " + error.report());
             });
  const ExitStatus status = outcome.summarize();
  if (arguments.has("--stats")) {
    print_statistics(outcome.cost(), start);
  }
  return status;
}

}  // namespace

Command put_command() {
  return {
      .name = "put",
      .summary = "Store XML files, and the *.xml files in folders",
      .operands = "PATH...",
      .least_operands = 1,
      .most_operands = Command::any_number,
      .options = with_location(with_reading({
          {"--to", "/PREFIX", "What the names start with"},
          if_version_option(),
          {"--place", "WHERE", "Over peers: ring (with the name), here (this peer), or scatter"},
          {"--encrypt", "KEYFILE", "Encrypt with the secret in this file"},
          {"--active", "", "Make the ax:call and ax:external elements live"},
          {"--schema", "XSD", "Store only documents that are valid against this schema"},
          statistics_option(),
      })),
      .example = "pando put shakespeare/ --to /plays --db library",
      .run = put};
}

}  // namespace pando::runtime
