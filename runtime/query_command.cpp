#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "runtime/data_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/query_request.hpp"
#include "runtime/reading_options.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/formats/file_source.hpp"
#include "xquery/formats/file_uri.hpp"

namespace pando::runtime {
namespace {

/// Keeps what it has parsed, so that the rounds of `--repeat` time the query and not the parser.
class ParsedFiles final : public Source {
public:
  explicit ParsedFiles(std::shared_ptr<Source> files) : files_(std::move(files)) {}

  TableRef open(const std::string& name) override {
    std::unique_lock lock(mutex_);
    if (const auto parsed = tables_.find(name); parsed != tables_.end()) {
      return parsed->second;
    }
    lock.unlock();
    TableRef table = files_->open(name);
    lock.lock();
    return tables_.try_emplace(name, std::move(table)).first->second;
  }

  std::string resolve(std::string_view uri, std::string_view base_uri) override {
    return files_->resolve(uri, base_uri);
  }
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override {
    return files_->collection(uri, base_uri);
  }
  Resource read(std::string_view uri, std::string_view base_uri) override {
    return files_->read(uri, base_uri);
  }
  std::vector<std::pair<std::string, std::string>> environment() override {
    return files_->environment();
  }

private:
  std::shared_ptr<Source> files_;
  std::mutex mutex_;
  std::unordered_map<std::string, TableRef> tables_;
};

std::vector<std::string> inputs_of(const Arguments& arguments) {
  const bool has_expression = !arguments.has("--file") && !arguments.operands.empty();
  std::vector<std::string> inputs(arguments.operands.begin() + (has_expression ? 1 : 0),
                                  arguments.operands.end());
  if (!inputs.empty() && (arguments.has("--db") || arguments.has("--peer"))) {
    throw UsageError(
        fmt::format("a query reads files or a database, not both: is '{}' a part of "
                    "the query that needs quotes?",
                    excerpt(inputs.front())));
  }
  if (arguments.value("--file") == "-" && std::ranges::count(inputs, "-") > 0) {
    throw UsageError("standard input cannot be both the query and an input");
  }
  return inputs;
}

store::Statistics query_files(store::QueryRequest request, const std::vector<std::string>& inputs,
                              const XmlOptions& options, const store::QueryOutput& output) {
  const auto files = std::make_shared<FileSource>(inputs, options);
  request.context_document =
      request.context_document ? file_uri(*request.context_document) : files->context_document();
  store::QueryData data{files};
  if (request.repeat > 1) {
    data.source = std::make_shared<ParsedFiles>(files);
  }
  const auto open = [&data](const Query&, const Settings&) { return data; };
  return store::run_query(request, {open, file_module_loader()}, output);
}

ExitStatus query(const Arguments& arguments) {
  const std::vector<std::string> inputs = inputs_of(arguments);
  const XmlOptions options = xml_options(arguments);
  const store::QueryRequest request = query_request(arguments);
  std::unique_ptr<Database> database;
  if (inputs.empty() && (arguments.has("--db") || peer_addresses(arguments))) {
    database = open_database(arguments, store::Store::Mode::existing);
  }
  const store::QueryOutput output{print, warn};
  store::Statistics statistics;
  QueryThread([&] {
    statistics = database ? database->query(request, file_module_loader(), output)
                          : query_files(request, inputs, options, output);
  }).join();
  if (arguments.has("--stats")) {
    print_statistics(statistics);
  }
  return ExitStatus::done;
}

}  // namespace

Command query_command() {
  std::vector<Option> options = query_options();
  options.push_back(statistics_option());
  return {.name = "query",
          .summary = "Run an XQuery over files, folders, a database or a network",
          .operands = "(EXPR | -f FILE) [INPUT...]",
          .most_operands = Command::any_number,
          .options = with_location(with_reading(std::move(options))),
          .example = "pando query 'count(//SPEECH)' hamlet.xml",
          .run = query};
}

}  // namespace pando::runtime
