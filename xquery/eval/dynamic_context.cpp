#include "xquery/eval/dynamic_context.hpp"

#include "xquery/model/parallel.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

/// Runs `fetch`, and blames its failure on the URI if that is malformed. It is tried first, since
/// files and stored documents may have names, such as `100%.xml`, that are not URIs.
template <class Fetch>
decltype(auto) fetch_by_uri(std::string_view uri, const char* malformed_code, Fetch fetch) {
  try {
    return fetch();
  } catch (const Error&) {
    if (!is_valid_uri(uri)) {
      raise(malformed_code, "'{}' is not a valid URI", excerpt(uri));
    }
    throw;
  }
}

}  // namespace

DynamicContext::DynamicContext(Source& source, Settings settings)
    : source_(source), settings_(std::move(settings)), budget_(settings_.memory_limit) {}

unsigned DynamicContext::threads() const {
  return thread_count(settings_.threads);
}

TableRef DynamicContext::visit(const std::string& name) {
  {
    const std::lock_guard lock(mutex_);
    if (const auto found = documents_.find(name); found != documents_.end()) {
      return found->second;
    }
  }
  TableRef table = source_.open(name);
  ++documents_read_;
  return table;
}

Node DynamicContext::document_at(std::string_view uri, std::string_view base_uri) {
  return fetch_by_uri(uri, "FODC0005", [&] { return document(source_.resolve(uri, base_uri)); });
}

Node DynamicContext::keep(const std::string& name, TableRef table) {
  // If two threads opened it at once, the first to arrive here decides.
  const std::lock_guard lock(mutex_);
  return root_of(documents_.try_emplace(name, std::move(table)).first->second);
}

Node DynamicContext::stable_tree(const std::string& key, Callback<TableRef()> open) {
  std::unique_lock lock(mutex_);
  if (const auto found = other_trees_.find(key); found != other_trees_.end()) {
    return root_of(found->second);
  }
  lock.unlock();
  TableRef table = open();
  ++documents_read_;
  lock.lock();
  return root_of(other_trees_.try_emplace(key, std::move(table)).first->second);
}

const std::vector<std::string>& DynamicContext::collection(std::optional<std::string_view> uri,
                                                           std::string_view base_uri) {
  const std::string key = uri ? fmt::format("{} {}", base_uri, *uri) : std::string();
  {
    const std::lock_guard lock(mutex_);
    if (const auto found = collections_.find(key); found != collections_.end()) {
      return found->second;
    }
  }
  std::vector<std::string> names =
      fetch_by_uri(uri.value_or(""), "FODC0004", [&] { return source_.collection(uri, base_uri); });
  const std::lock_guard lock(mutex_);
  return collections_.try_emplace(key, std::move(names)).first->second;
}

std::optional<Candidates> DynamicContext::candidates(std::optional<std::string_view> uri,
                                                     std::string_view base_uri,
                                                     const Sieve& sieve) {
  return fetch_by_uri(uri.value_or(""), "FODC0004",
                      [&] { return source_.candidates(uri, base_uri, sieve); });
}

void DynamicContext::notify(std::string_view line) {
  if (settings_.notify) {
    const std::lock_guard lock(mutex_);
    settings_.notify(line);
  }
}

void DynamicContext::hint(std::string_view line) {
  if (!hinted_.exchange(true)) {
    notify(line);
  }
}

}  // namespace pando
