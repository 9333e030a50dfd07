#pragma once

#include "index/active/advice/advice.hpp"
#include "index/active/call.hpp"
#include "index/active/edges/sites.hpp"
#include "index/database/checkout.hpp"

namespace pando::active {

/// A document with all its parts, fetched to be copied from.
struct Original {
  /// Raises FODC0002 if it is encrypted, or mixes live calls with calls that are plain data.
  static Original fetch(store::Checkout& checkout, Sites& sites, const std::string& name);

  TableRef table;
  bool is_active = false;
  std::map<std::string, std::string> editions;
  /// For each of the documents that it is made of.
  std::map<std::string, std::string> uris;
};

/// The least of an original that gives some queries their answers, whatever its calls return. That
/// is their results if they meet no call, and else what can evolve by itself (Figure 10).
struct Draft {
  /// The elements that have an id and the name `linked` are left behind external edges.
  static Draft cut(const Original& original, const Projection& projection, const QName& linked);

  /// The names that could be linked.
  std::vector<QName> names_with_ids() const;

  TableRef table;
  store::Fields fields;
  std::uint64_t bytes = 0;
  std::vector<Call> calls;
  std::vector<std::string> links;
};

/// As XML.
std::string text_of(Node node);

}  // namespace pando::active
