#pragma once

#include "actors/query/pins.hpp"
#include "actors/query/site.hpp"
#include "xquery/query.hpp"

namespace pando::actors {

/// Throws Interrupted if an evaluation is cancelled or past its deadline.
void check_interrupt(const Settings& settings);

/// The network's documents as one evaluation sees them. It offers no file and no environment.
class NetworkSource : public Source {
public:
  NetworkSource(const Site& site, const Settings& settings, bool allow_partial);

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  /// From this peer's store if the content is there, and else from blocks that a holder sends.
  TableRef open(const std::string& name) override;
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;

  /// The pinned version, which is looked up on first use.
  Located locate(const std::string& name);
  void pin(Located document) { pins_.pin(std::move(document)); }

  const Site& site() const { return site_; }
  const Settings& settings() const { return settings_; }
  /// Its waits end when the evaluation is interrupted.
  const Caller& caller() const { return caller_; }
  const std::shared_ptr<Traffic>& traffic() const { return traffic_; }
  void notify(std::string_view line);

private:
  /// Runs one read of the catalog, and warns if that is to be answered in part.
  template <class Read>
  auto read_catalog(Read read);
  TableRef pull(const Located& document, PeerId host);

  Site site_;
  Settings settings_;
  bool allow_partial_;
  Caller caller_;
  std::shared_ptr<Traffic> traffic_ = std::make_shared<Traffic>();
  Pins pins_;
  std::atomic<bool> warned_ = false;
};

}  // namespace pando::actors
