#include "xquery/source.hpp"

#include <stdexcept>

#include "xquery/model/error.hpp"

namespace pando {

std::string Source::resolve(std::string_view uri, std::string_view /*base_uri*/) {
  return std::string(uri);
}

TableRef Source::open(const std::string& name) {
  raise("FODC0002", "there is no document '{}'", excerpt(name));
}

std::vector<std::string> Source::collection(std::optional<std::string_view> uri,
                                            std::string_view /*base_uri*/) {
  if (!uri) {
    raise("FODC0002", "there is no default collection");
  }
  raise("FODC0002", "there is no collection '{}'", excerpt(*uri));
}

std::optional<Candidates> Source::candidates(std::optional<std::string_view> /*uri*/,
                                             std::string_view /*base_uri*/,
                                             const Sieve& /*sieve*/) {
  return std::nullopt;
}

bool Source::match(std::uint32_t /*site*/, TupleSink /*sink*/) {
  throw std::logic_error("a query was compiled for views, and its source has none");
}

TableRef Source::version(const std::string& name, std::uint64_t /*number*/) {
  raise("FODC0002", "'{}' has no versions: only a database keeps them", excerpt(name));
}

std::string Source::reference(Node /*node*/) {
  raise("FODC0002", "this query has no place to keep a value");
}

TableRef Source::value(std::string_view reference) {
  raise("FODC0002", "no value is kept for the reference '{}'", excerpt(reference));
}

std::shared_ptr<const series::Track> Source::track(std::string_view name) {
  raise("FODC0002", "there is no series '{}': only a database keeps them", excerpt(name));
}

Source::Resource Source::read(std::string_view uri, std::string_view /*base_uri*/) {
  raise("FOUT1170", "cannot read '{}': this query has no access to files", excerpt(uri));
}

std::vector<std::pair<std::string, std::string>> Source::environment() {
  return {};
}

void Source::ship(const StageRequest& /*request*/, const std::vector<std::string>& /*documents*/,
                  BatchSink /*sink*/) {
  throw std::logic_error("a stage was shipped to a source that is not distributed");
}

bool Source::repartition(const JoinRequest& /*request*/, BatchSink /*sink*/) {
  return false;
}

void Source::derive(const series::Job& /*job*/, const std::vector<series::Task>& /*tasks*/,
                    BatchSink /*sink*/) {
  throw std::logic_error("a series was sent to a source that is not distributed");
}

}  // namespace pando
