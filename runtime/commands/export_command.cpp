#include <algorithm>
#include <filesystem>

#include <fcntl.h>
#include <unistd.h>

#include "index/store/file.hpp"
#include "index/store/name.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/progress.hpp"
#include "runtime/terminal.hpp"
#include "xquery/formats/file_source.hpp"
#include "xquery/formats/serializer.hpp"

namespace pando::runtime {
namespace {

using store::File;

/// One document cannot be written; the others may be.
struct NotWritten : std::runtime_error {
  NotWritten() : std::runtime_error(store::system_error_text()) {}
};

/// Follows no symbolic link, so it cannot lead out of `top`.
File make_folders(const File& top, std::string_view path) {
  File folder(top, ".", O_RDONLY | O_DIRECTORY);
  for (const std::filesystem::path& segment : std::filesystem::path(path)) {
    if (mkdirat(folder.descriptor(), segment.c_str(), 0777) != 0 && errno != EEXIST) {
      throw NotWritten();
    }
    folder = File(folder, segment, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
    if (!folder) {
      throw NotWritten();
    }
  }
  return folder;
}

void serialize_to(const File& file, const TableRef& table) {
  Serializer serializer({}, Framing::lines, [&file](std::string_view bytes) {
    if (!file.write(bytes)) {
      throw NotWritten();
    }
  });
  serializer.item(root_of(table));
  serializer.finish();
}

/// The file takes its name only when it is whole, and replaces a link rather than follow it.
void write_document(const File& top, const std::filesystem::path& path, const TableRef& table) {
  const File folder = make_folders(top, path.parent_path().native());
  const int at = folder.descriptor();
  const std::string draft = fmt::format(".pando-export-{}", getpid());
  const File file(folder, draft, O_WRONLY | O_CREAT | O_EXCL);
  if (!file) {
    throw NotWritten();
  }
  try {
    serialize_to(file, table);
    if (renameat(at, draft.c_str(), at, path.filename().c_str()) != 0) {
      throw NotWritten();
    }
  } catch (...) {
    unlinkat(at, draft.c_str(), 0);
    throw;
  }
}

File open_destination(const std::string& path) {
  std::error_code fault;
  std::filesystem::create_directories(path, fault);
  File folder(path, O_RDONLY | O_DIRECTORY);
  if (!folder) {
    throw std::runtime_error(fmt::format("cannot write to the folder {}: {}", path,
                                         fault ? fault.message() : store::system_error_text()));
  }
  return folder;
}

/// A name is checked again, since it may have come from a peer.
std::string relative_path(const std::string& name, const std::string& prefix) {
  store::check_name(name);
  const bool below = name != prefix && store::is_under(name, prefix);
  return name.substr((below ? prefix.size() : name.rfind('/')) + 1);
}

void warn_of_other_names(std::span<const store::Binding> documents) {
  const auto is_other = [](const store::Binding& document) {
    const std::string file = document.name.substr(document.name.rfind('/') + 1);
    return xml_name_of(file) != file;
  };
  if (const auto count = static_cast<std::size_t>(std::ranges::count_if(documents, is_other))) {
    warn(fmt::format(
        "warning: put takes only *.xml from a folder, so to restore {}, such as {}, "
        "name each file",
        counted(count, "other document"), std::ranges::find_if(documents, is_other)->name));
  }
}

ExitStatus export_documents(const Arguments& arguments) {
  const std::string prefix = store::normalize_name(arguments.operands[0]);
  const std::string& destination = arguments.operands[1];
  const auto key = key_of(arguments);
  const auto database = open_database(arguments, store::Store::Mode::existing);
  const std::shared_ptr<store::Checkout> checkout = database->checkout();
  std::vector<store::Binding> bindings;
  checkout->list(prefix, [&bindings](const store::Binding& it) { bindings.push_back(it); });
  if (bindings.empty()) {
    warn(fmt::format("pando: there is no document under {}", arguments.operands[0]));
    return ExitStatus::failed;
  }
  const File top = open_destination(destination);
  std::atomic<std::size_t> written = 0;
  std::optional<Progress> progress(std::in_place, "export", "documents", [&] {
    return Progress::Tally{written, bindings.size()};
  });
  for (const store::Binding& binding : bindings) {
    const std::string path = relative_path(binding.name, prefix);
    try {
      write_document(top, path, store::read_table(*checkout, binding, key));
      ++written;
    } catch (const NotWritten& fault) {
      warn(fmt::format("pando: cannot write {}/{}: {}", destination, path, fault.what()));
    } catch (const store::Damaged& fault) {
      warn(fmt::format("pando: {}", fault.what()));
    } catch (const Error& needs_key) {
      warn(fmt::format("pando: {}", needs_key.what()));
    }
  }
  progress.reset();
  warn_of_other_names(bindings);
  if (written < bindings.size()) {
    warn(fmt::format("pando: {} of {} not exported", bindings.size() - written,
                     counted(bindings.size(), "document")));
    return ExitStatus::failed;
  }
  print(fmt::format("exported {}\n", counted(written, "document")));
  return ExitStatus::done;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .summary = "Write the documents under a prefix to a folder",
          .operands = "/PREFIX DIR",
          .least_operands = 2,
          .most_operands = 2,
          .options = with_location({key_option()}),
          .example = "pando export /plays backup/ --db library",
          .run = export_documents};
}

}  // namespace pando::runtime
