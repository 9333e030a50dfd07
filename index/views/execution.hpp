#pragma once

#include "index/views/host.hpp"

namespace pando::views {

/// One run of a plan, or of the part of it that falls to this host. It throws PassedOver.
class Execution {
public:
  Execution(Host& host, const Documents& documents) : host_(host), documents_(documents) {}

  /// False if the sink stopped it.
  bool run(const Plan& plan, TuplesSink sink);
  /// For the peer that has delegated a plan: the same, as pages.
  void serve(const Plan& plan, BatchSink sink);

private:
  bool run_elsewhere(const Plan& plan, TuplesSink sink);
  bool run_scan(const Plan& plan, const Scan& scan, TuplesSink sink);
  bool run_join(const Plan& plan, TuplesSink sink);

  Host& host_;
  const Documents& documents_;
  DocumentNames names_;
};

}  // namespace pando::views
