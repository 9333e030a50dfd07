#pragma once

#include "index/active/call.hpp"
#include "index/active/gateway.hpp"

/// Services behind a URL, which take and give XML, plain or in a SOAP envelope.
namespace pando::active {

/// The name of a parameter, and its value as a fragment.
using Argument = std::pair<std::string, TableRef>;

HttpRequest request_for(const Call& call, std::span<const Argument> arguments);

struct Payload {
  TableRef tree;
  /// Its children are the answer.
  Node parent;
};

/// Throws CallFailed for a fault, and Error for what is not XML.
Payload payload_of(const HttpResponse& response);

}  // namespace pando::active
