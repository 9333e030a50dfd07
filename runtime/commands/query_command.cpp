#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "index/database/values.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/query_request.hpp"
#include "runtime/reading_options.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/formats/file_source.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/model/projection.hpp"

namespace pando::runtime {
namespace {

/// Files, with references that last as long as the command. It may keep what it has parsed, so that
/// the rounds of `--repeat` time the query and not the parser.
class Inputs final : public Source {
public:
  Inputs(std::shared_ptr<Source> files, bool keeps_tables)
      : files_(std::move(files)), keeps_tables_(keeps_tables) {}

  TableRef open(const std::string& name) override {
    if (!keeps_tables_) {
      return files_->open(name);
    }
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
  std::string reference(Node node) override { return references_.take(node, std::nullopt); }
  TableRef value(std::string_view reference) override { return references_.follow(reference, {}); }
  bool allows_external_entities() const override { return files_->allows_external_entities(); }
  Resource read(std::string_view uri, std::string_view base_uri) override {
    return files_->read(uri, base_uri);
  }
  std::vector<std::pair<std::string, std::string>> environment() override {
    return files_->environment();
  }

private:
  std::shared_ptr<Source> files_;
  bool keeps_tables_;
  store::References references_;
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
  request.context_document = request.context_document ? absolute_file_uri(*request.context_document)
                                                      : files->context_document();
  const store::QueryData data{std::make_shared<Inputs>(files, request.repeat > 1)};
  const auto open = [&data](const Query&, const Settings&) { return data; };
  return store::run_query(request, {open, file_module_loader()}, output);
}

}  // namespace

ExitStatus run_query_command(const Arguments& arguments,
                             std::shared_ptr<const std::atomic<bool>> cancelled) {
  const std::vector<std::string> inputs = inputs_of(arguments);
  const XmlOptions options = xml_options(arguments);
  const store::QueryRequest request = query_request(arguments);
  const auto key = key_of(arguments);
  std::unique_ptr<store::Database> database;
  if (inputs.empty() && (arguments.has("--db") || peer_addresses(arguments))) {
    database = open_database(arguments, store::Store::Mode::existing);
  }
  const store::QueryOutput output{print, warn, std::move(cancelled)};
  store::Statistics statistics;
  QueryThread([&] {
    statistics = database ? database->query(request, file_module_loader(), output, key)
                          : query_files(request, inputs, options, output);
  }).join();
  if (arguments.has("--stats")) {
    print_statistics(statistics);
  }
  return ExitStatus::done;
}

Command query_command() {
  std::vector<Option> options = query_options();
  options.push_back(key_option());
  options.push_back(statistics_option());
  return {.name = "query",
          .summary = "Run an XQuery over files, folders, a database or a network",
          .operands = "(EXPR | -f FILE) [INPUT...]",
          .most_operands = Command::any_number,
          .options = with_location(with_reading(std::move(options))),
          .example = "pando query 'count(//SPEECH)' hamlet.xml",
          .run = [](const Arguments& arguments) { return run_query_command(arguments, nullptr); }};
}

}  // namespace pando::runtime
