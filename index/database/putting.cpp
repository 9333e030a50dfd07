#include "index/database/putting.hpp"

#include <fmt/format.h>

#include "index/active/call.hpp"
#include "index/active/edges/edge.hpp"
#include "index/active/edges/inverse.hpp"
#include "index/active/ledger.hpp"
#include "index/store/name.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"

namespace pando::store {

void note_calls(const NodeTable& document, Fields& fields, bool has_scheduler) {
  try {
    fields[field::active] = active::activity_of(document, has_scheduler);
  } catch (const std::invalid_argument& fault) {
    throw Error("FODC0002", fault.what());
  }
}

Fields activated(Database& database, const NodeTable& document, Fields fields, bool has_scheduler) {
  const std::string& name = document.origin().name;
  active::Ledger::name_for(name);  // refuses a name that is too long to have a ledger
  note_calls(document, fields, has_scheduler);
  std::vector<Write> inverses = note_edit(name, document, fields, has_scheduler);
  if (!inverses.empty()) {
    Statistics cost;
    database.write(std::move(inverses), cost);
  }
  return fields;
}

std::vector<Write> note_edit(const std::string& name, const NodeTable& document, Fields& fields,
                             bool has_scheduler) {
  active::note_edges(document, fields);
  // A scheduler finds new calls by itself.
  if (!has_scheduler && !active::calls_in({&document, Row{}}).empty()) {
    fields[field::active] = on_demand;
  }
  return active::inverse_edges(name, document);
}

WriteResult put_text(Database& database, const Putting& putting) {
  const std::string name = normalize_name(putting.name);
  check_name(name);
  const TableRef table = XmlReader().read_bytes(putting.xml, {name, name});
  std::vector<Write> writes(1);
  writes.front() = {
      name, encode_document(table, {.with_digest = database.takes_digests()}), putting.expected,
      putting.is_active ? activated(database, *table, putting.fields, true) : putting.fields};
  Statistics cost;
  const WriteResult result = database.write(std::move(writes), cost).front();
  if (putting.is_active) {
    active::enlist([&database] { return database.checkout(); }, name);
  }
  return result;
}

Fields placement_named(std::string_view word) {
  for (const Placement placement : {Placement::ring, Placement::here, Placement::scatter}) {
    if (word == word_for(placement)) {
      return fields_for(placement);
    }
  }
  throw std::invalid_argument(
      fmt::format("place is ring, here or scatter, not '{}'", excerpt(word)));
}

}  // namespace pando::store
