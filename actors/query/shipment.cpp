#include "actors/query/shipment.hpp"

#include "actors/query/starting.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::actors {

void Shipment::Extent::add(std::string_view batch) {
  ++batches;
  fingerprint = pando::fingerprint(batch, fingerprint);
}

void Shipment::run(std::span<const std::string> names) {
  while (done_ < names.size() && !stopped_) {
    try {
      run_round(names.subspan(done_, std::min(names.size() - done_, round_limit)));
    } catch (const Lost& lost) {
      lost_.emplace(lost.host, lost.reason);
    }
  }
}

void Shipment::run_round(std::span<const std::string> names) {
  std::map<PeerId, RunStage> requests;
  std::vector<PeerId> hosts;
  for (const std::string& name : names) {
    const Located document = checkout_.locate(name);
    if (!document.version.root) {
      store::raise_no_document(name);
    }
    const PeerId host = hosts.emplace_back(assign(document, requests));
    if (!requests.contains(host)) {
      requests[host] = {circumstances_, stage_, {}, part_};
    }
    requests[host].documents.push_back({name, document.version});
  }

  std::map<PeerId, FrameReader> readers;
  for (const auto& [host, started] : start_stages(checkout_, std::move(requests))) {
    if (!started.inlet) {
      throw Lost{host, started.refusal};
    }
    readers.try_emplace(host, checkout_.caller(), started.inlet);
  }

  for (std::size_t i = 0; i < names.size(); ++i) {
    forward(readers.at(hosts[i]), hosts[i], names[i]);
    if (stopped_) {
      return;
    }
    ++done_;
    passed_ = {};
  }
  for (auto& [host, reader] : readers) {
    forward(reader, host, {});
  }
}

PeerId Shipment::assign(const Located& document, const std::map<PeerId, RunStage>& stages) const {
  const auto load = [&](PeerId host) {
    const auto stage = stages.find(host);
    return stage == stages.end() ? 0 : stage->second.documents.size();
  };
  std::optional<PeerId> best;
  std::string_view reason = "no holder has it";
  for (const PeerId host : document.hosts) {
    if (const auto lost = lost_.find(host); lost != lost_.end()) {
      reason = lost->second;
    } else if (!best || load(host) < load(*best)) {
      best = host;
    }
  }
  if (!best) {
    throw Unreachable(fmt::format("cannot read {}: {}", document.name, reason));
  }
  return *best;
}

void Shipment::forward(FrameReader& reader, PeerId host, const std::string& name) {
  const auto require_same = [&](const Extent& again) {
    if (again.fingerprint != passed_.fingerprint) {
      throw Unreachable(fmt::format(
          "cannot read all of {}: its peer was lost, and another gives other results", name));
    }
  };
  for (Extent seen; !stopped_;) {
    std::optional<Frame> frame;
    try {
      frame = reader.next();
    } catch (const Unreachable& failure) {
      throw Lost{host, failure.what()};
    }
    if (!frame && !name.empty()) {
      throw store::Damaged(fmt::format("a stage ended before {}", name));
    }
    if (!frame || frame->kind == Frame::Kind::boundary) {
      return require_same(seen);
    }
    if (!take_aside(checkout_, *frame)) {
      if (seen.batches == passed_.batches) {
        require_same(seen);
        passed_.add(frame->bytes);
        seen = passed_;
        stopped_ = !sink_(frame->bytes);
      } else {
        seen.add(frame->bytes);
      }
    }
  }
}

}  // namespace pando::actors
