#include <pando/xquery.hpp>

#include "xquery/eval/query_thread.hpp"
#include "xquery/formats/file_source.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/query.hpp"

namespace pando::xquery {
namespace {

Error published(const pando::Error& error) {
  Error made(error.report());
  made.code = error.code().local();
  if (const std::optional<Location>& location = error.location()) {
    made.line = location->line;
    made.column = location->column;
  }
  return made;
}

/// Runs work on the stack that queries need, and publishes its errors while their data lives.
void on_query_thread(const std::function<void()>& work) {
  QueryThread([&work] {
    try {
      work();
    } catch (const pando::Error& error) {
      throw published(error);
    }
  }).join();
}

/// The same columns under a name, so that they have a place in the order of documents.
TableRef named(const TableRef& table, const std::string& name) {
  return make_ref<NodeTable>(table->columns(), table->names(), table->has_namespaces(),
                             NodeTable::Origin{name, table->origin().base_uri},
                             std::make_shared<TableRef>(table));
}

class InputSource final : public Source {
public:
  InputSource(std::map<std::string, TableRef> documents, bool reads_files)
      : documents_(std::move(documents)),
        outside_(reads_files ? std::make_unique<FileSource>() : std::make_unique<Source>()) {}

  std::string resolve(std::string_view uri, std::string_view base_uri) override {
    return documents_.contains(std::string(uri)) ? std::string(uri)
                                                 : outside_->resolve(uri, base_uri);
  }

  TableRef open(const std::string& name) override {
    const auto given = documents_.find(name);
    return given != documents_.end() ? given->second : outside_->open(name);
  }

  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override {
    if (uri) {
      return outside_->collection(uri, base_uri);
    }
    std::vector<std::string> names;
    for (const auto& [name, table] : documents_) {
      names.push_back(name);
    }
    return names;
  }

  Resource read(std::string_view uri, std::string_view base_uri) override {
    return outside_->read(uri, base_uri);
  }

  std::vector<std::pair<std::string, std::string>> environment() override {
    return outside_->environment();
  }

private:
  std::map<std::string, TableRef> documents_;
  std::unique_ptr<Source> outside_;
};

std::string_view checked_text(std::string_view text) {
  if (find_invalid_utf8(text) != std::string_view::npos) {
    raise("FOCH0001", "the value of a variable is not UTF-8");
  }
  return text;
}

Settings settings_for(const Input& input) {
  Settings settings;
  for (const auto& [name, value] : input.variables) {
    settings.variables.emplace_back(QName(name),
                                    Item::string(checked_text(value), Type::untyped_atomic));
  }
  if (input.timeout.count() > 0) {
    settings.deadline = std::chrono::steady_clock::now() + input.timeout;
  }
  return settings;
}

}  // namespace

struct Document::State {
  TableRef table;
};

Document Document::parse(std::string_view xml) {
  auto state = std::make_shared<State>();
  on_query_thread([&] { state->table = XmlReader().read_bytes(xml); });
  return Document(std::move(state));
}

Document Document::read(const std::string& path) {
  auto state = std::make_shared<State>();
  on_query_thread(
      [&] { state->table = XmlReader().read_file(path, {.base_uri = absolute_file_uri(path)}); });
  return Document(std::move(state));
}

struct Query::State {
  pando::Query query;
  bool reads_files = false;
};

Query::Query(std::string_view text, Access access) {
  const bool reads_files = access == Access::files;
  on_query_thread([&] {
    const ModuleText main{.text = std::string(text),
                          .uri = reads_files ? working_directory_uri() : ""};
    state_ = std::make_shared<State>(
        State{pando::Query::compile({main}, reads_files ? file_module_loader() : ModuleLoader()),
              reads_files});
  });
}

void Query::run(const Input& input, const std::function<void(std::string_view)>& write) const {
  on_query_thread([&] {
    std::map<std::string, TableRef> documents;
    for (const auto& [name, document] : input.documents) {
      documents[name] = named(document.state_->table, name);
    }
    InputSource source(std::move(documents), state_->reads_files);
    Settings settings = settings_for(input);
    const TableRef context =
        input.context ? named(input.context->state_->table, "context") : nullptr;
    settings.context_item = context ? Item(root_of(context)) : Item();
    SerializationOptions options = state_->query.serialization();
    for (const auto& [name, value] : input.serialization) {
      options.set(name, value);
    }
    Evaluation evaluation(state_->query, source, std::move(settings));
    try {
      Serializer serializer(options, Framing::lines, write);
      evaluation.run(serializer);
      for (const DocumentChange& change : evaluation.changes()) {
        if (const TableRef content = change.table()) {
          serializer.item(root_of(content));
        }
      }
      serializer.finish();
    } catch (const pando::Error& error) {
      throw published(error);
    }
  });
}

std::string Query::run(const Input& input) const {
  std::string result;
  run(input, [&result](std::string_view bytes) { result += bytes; });
  return result;
}

std::string Query::explain() const {
  std::string plan;
  on_query_thread([&] { plan = state_->query.explain(); });
  return plan;
}

}  // namespace pando::xquery
