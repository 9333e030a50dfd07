#include "actors/query/repartition.hpp"

#include "actors/query/shipment.hpp"
#include "actors/query/stage.hpp"
#include "actors/query/stage_pipe.hpp"
#include "actors/query/starting.hpp"
#include "xquery/eval/row_join.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::actors {
namespace {

/// Each part is told of all documents, so this bounds its request.
constexpr std::size_t most_documents = 1 << 18;

RunJoin::Side located(PeerCheckout& checkout, const JoinSide& side, std::set<PeerId>& hosts) {
  RunJoin::Side result{side.stage};
  for (const std::string& name : side.documents) {
    for (const PeerId host : result.documents.emplace_back(checkout.locate(name)).hosts) {
      if (hosts.size() < RunJoin::most_parts) {
        hosts.insert(host);
      }
    }
  }
  return result;
}

void read_part(PeerCheckout& checkout, const Started& part, BatchSink sink) {
  read_stage(checkout, part, [&](const Frame& frame) {
    if (!take_aside(checkout, frame) && frame.kind == Frame::Kind::data) {
      sink(frame.bytes);
    }
    return true;
  });
}

}  // namespace

bool repartition(PeerCheckout& checkout, const Circumstances& circumstances,
                 const JoinRequest& request, BatchSink sink) {
  if (request.left.documents.size() + request.right.documents.size() > most_documents) {
    return false;
  }
  std::set<PeerId> hosts;
  RunJoin join{circumstances, located(checkout, request.left, hosts),
               located(checkout, request.right, hosts), request.outer};
  if (hosts.size() < 2) {
    return false;
  }
  join.part.count = static_cast<std::uint32_t>(hosts.size());
  std::map<PeerId, RunJoin> parts;
  for (const PeerId host : hosts) {
    parts[host] = join;
    ++join.part.number;
  }
  try {
    for (const auto& [host, part] : start_stages(checkout, std::move(parts))) {
      read_part(checkout, part, sink);
    }
    return true;
  } catch (const Unreachable&) {
    return false;
  }
}

void run_stage(const Site& site, const RunJoin& request, const std::shared_ptr<Pipe>& pipe) {
  const Settings settings = settings_for(request.circumstances, pipe);
  MemoryBudget budget(settings.memory_limit);
  const MemoryBudget::Scope scope(budget);
  PeerCheckout checkout(site, settings, false);
  const auto read = [&](const RunJoin::Side& side,
                        Callback<bool(std::size_t, std::string_view)> take) {
    std::vector<std::string> names;
    for (const Located& document : side.documents) {
      names.push_back(document.name);
      checkout.pin(document);
    }
    std::optional<Shipment> shipment;
    const auto sink = [&](std::string_view share) { return take(shipment->position(), share); };
    shipment.emplace(checkout, request.circumstances, side.stage, sink, request.part).run(names);
  };

  eval::PartJoin join(request.outer);
  read(request.right, [&join](std::size_t document, std::string_view share) {
    join.add_right(document, share);
    return true;
  });
  read(request.left, [&](std::size_t document, std::string_view share) {
    const std::string pairs = join.join_left(document, share);
    return pairs.empty() || pipe->write(Frame::Kind::data, pairs);
  });
  store::Statistics cost;
  checkout.count(cost);
  write_summary(*pipe, cost);
}

}  // namespace pando::actors
