#include "index/active/edges/visit.hpp"

#include <unordered_map>

#include "index/active/edges/cutter.hpp"
#include "index/store/failure.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/identity.hpp"

namespace pando::active {
namespace {

/// What a row of a table takes.
constexpr std::uint64_t row_bytes = 16;

/// The first element with each entry's id.
std::vector<Node> tops_of(const NodeTable& document, std::span<const Entry> entries) {
  std::unordered_map<std::string_view, Node> by_id;
  for (const Entry& entry : entries) {
    by_id[entry.id] = entry.id.empty() ? Node{&document, Row{}} : Node();
  }
  std::size_t missing = by_id.size() - by_id.count("");
  for (Node node{&document, Row{}}; missing > 0 && node.row < document.end(); ++node.row) {
    if (node.kind() == NodeKind::attribute && node.name().is(ns::active, "id")) {
      const auto wanted = by_id.find(id_of(node.parent()));
      if (wanted != by_id.end() && !wanted->second) {
        wanted->second = node.parent();
        --missing;
      }
    }
  }
  std::vector<Node> tops;
  for (const Entry& entry : entries) {
    tops.push_back(by_id.at(entry.id));
  }
  return tops;
}

}  // namespace

std::vector<Piece> pay_visit(const TableRef& document, const Visit& visit) {
  const Cutter cutter(document, visit);
  std::vector<Piece> pieces;
  for (const Node top : tops_of(*document, visit.entries)) {
    pieces.push_back(top ? cutter.cut(top, visit.entries[pieces.size()].reach) : Piece());
  }
  return pieces;
}

Report report_visit(const TableRef& document, const Visit& visit) {
  Report report{.cost = {store::opening_cost + row_bytes * index_of(document->end())}};
  for (Piece& piece : pay_visit(document, visit)) {
    const Item top = piece.top ? Item(piece.top) : Item();
    std::string xml = top ? serialize({&top, 1}) : "";
    report.cost.held += xml.size();
    report.parts.push_back(
        {static_cast<bool>(top), visit.is_trial ? "" : std::move(xml), std::move(piece.exits)});
  }
  return report;
}

std::vector<Piece> pieces_in(const Visit& visit, Report report) {
  if (report.parts.size() != visit.entries.size()) {
    throw store::Damaged("the report of a visit does not fit it");
  }
  std::vector<Piece> pieces;
  for (Report::Part& part : report.parts) {
    const bool is_document = visit.entries[pieces.size()].id.empty();
    Piece& piece = pieces.emplace_back(Piece{.exits = std::move(part.exits)});
    if (part.is_found) {
      piece.table = XmlReader::parse_fragment(part.xml, "");
      piece.top = is_document ? root_of(piece.table) : root_of(piece.table).first_element();
    }
  }
  return pieces;
}

}  // namespace pando::active
