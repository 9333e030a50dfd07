#include "runtime/network_database.hpp"

#include <algorithm>

#include "actors/client.hpp"
#include "runtime/command.hpp"
#include "xquery/model/column.hpp"

namespace pando::runtime {
namespace {

class NetworkDatabase final : public Database {
public:
  explicit NetworkDatabase(const std::vector<actors::Address>& peers) : client_(peers) {
    const char* const temporary = std::getenv("TMPDIR");
    GrowableMemory::spill_to(temporary != nullptr ? temporary : "/var/tmp");
  }

  std::vector<store::WriteResult> write(std::vector<store::Write> batch) override {
    return client_.write(std::move(batch), statistics_);
  }

  TableRef get(const std::string& name, std::optional<store::VersionNumber> number) override {
    const auto listed = std::ranges::lower_bound(listing_, name, {}, &store::Binding::name);
    if (listed != listing_.end() && listed->name == name && listed->version.number == number) {
      return client_.get(name, listed->version.root, statistics_).table;
    }
    const actors::Client::Current current = client_.get(name, std::nullopt, statistics_);
    if (number && *number < current.version.number) {
      throw std::runtime_error(
          fmt::format("{} is at version {}, and peers give only the current version", name,
                      count_of(current.version.number)));
    }
    return number && *number > current.version.number ? nullptr : current.table;
  }

  std::vector<store::Binding> list(const std::string& prefix) override {
    listing_ = client_.list(prefix);
    return listing_;
  }

  store::Statistics query(const store::QueryRequest& request, const ModuleLoader& modules,
                          const store::QueryOutput& output) override {
    // A peer reads no file, so the modules are found here and sent along.
    store::QueryRequest complete = request;
    complete.text = Query::compile(request.text, modules).text();
    return client_.query(complete, output);
  }

  store::Statistics statistics() const override { return statistics_; }

private:
  actors::Client client_;
  store::Statistics statistics_;
  /// The last listing, whose versions can be read even after they have been replaced.
  std::vector<store::Binding> listing_;
};

}  // namespace

std::vector<actors::Address> parse_addresses(std::string_view option, std::string_view text) {
  try {
    return actors::Address::parse_list(text);
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("{}: {}", option, fault.what()));
  }
}

std::unique_ptr<Database> open_network_database(const std::vector<actors::Address>& peers) {
  return std::make_unique<NetworkDatabase>(peers);
}

}  // namespace pando::runtime
