#include "index/query/request.hpp"

#include <algorithm>

#include "index/query/resumption.hpp"
#include "index/store/back_off.hpp"
#include "index/views/answering.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/projection.hpp"

namespace pando::store {
namespace {

using Clock = std::chrono::steady_clock;

Error without_value(const Error& error) {
  Error bare(error.code(), error.message());
  if (error.location()) {
    bare.locate(*error.location());
  }
  return bare;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// One compilation, with as many runs as it takes to commit.
class Round {
public:
  Round(const QueryRequest& request, const QueryHost& host, const QueryOutput& output, bool commits)
      : request_(request), host_(host), output_(output), commits_(commits) {}

  Statistics run() {
    const Settings settings = make_settings();
    QueryText text = request_.text;
    if (host_.views && request_.views) {
      text.viewed.emplace();
    }
    Query query = Query::compile(std::move(text), host_.modules);
    if (!host_.is_database) {
      return run_plainly(query, settings, output_.write);
    }
    Resumption output(output_.write);
    while (true) {
      try {
        Statistics statistics = run_with_views(query, settings, output);
        output.finish();
        return statistics;
      } catch (const Unrefreshed& stale) {
        host_.refresh(stale, stale.are_entered ? Projection() : query.projection(), settings);
        refreshed_.insert(stale.documents.begin(), stale.documents.end());
      } catch (const Uprooted&) {
        query = climbing_edges(query);
      }
      output.start_again();
    }
  }

private:
  Query climbing_edges(const Query& query) const {
    QueryText text = query.text();
    text.climbs_edges = true;
    return Query::compile(std::move(text), host_.modules);
  }

  QueryData open(const Query& query, const Settings& settings) const {
    QueryData data = host_.open(query, settings);
    if (host_.refresh && request_.runs_calls) {
      data.require(refreshed_);
    }
    return data;
  }

  Statistics run_with_views(const Query& query, const Settings& settings,
                            Resumption& output) const {
    const ByteSink write = std::bind_front(&Resumption::write, &output);
    if (query.sites().empty()) {
      return run_plainly(query, settings, write);
    }
    const std::shared_ptr<views::Host> keeper = host_.views(settings);
    std::vector<views::Answer> answers =
        plan_answers(*keeper, query.sites(), request_.context_document, request_.views.value());
    const auto with_keeper_cost = [&keeper](Statistics statistics) {
      keeper->count(statistics);
      return statistics;
    };
    if (!answers.empty()) {
      try {
        return with_keeper_cost(run_on_views(query, settings, keeper, std::move(answers), write));
      } catch (const views::PassedOver&) {
        output.start_again();
      }
    }
    return with_keeper_cost(run_plainly(query, settings, write));
  }

  Statistics run_plainly(const Query& query, const Settings& settings,
                         const ByteSink& write) const {
    if (request_.explain) {
      write(explain(query, settings));
      return {};
    }
    return retry_on_conflict(
        [&] { return run_once(query, open(query, settings), settings, write); },
        [&](unsigned conflicts) { return conflicts < most_conflicts && !interrupted(settings); });
  }

  Statistics run_on_views(const Query& plain, const Settings& settings,
                          const std::shared_ptr<views::Host>& keeper,
                          std::vector<views::Answer> answers, const ByteSink& write) const {
    QueryText text = plain.text();
    std::string plans;
    for (const views::Answer& answer : answers) {
      text.viewed.value().push_back(answer.site);
      plans += request_.explain ? views::explain(answer, *keeper) : "";
    }
    const bool uses_indexes = std::ranges::count(text.disabled_rewrites, "indexes") == 0;
    const Query query = Query::compile(std::move(text), host_.modules);
    if (request_.explain) {
      write(plans + explain(query, settings));
      return {};
    }
    const auto answering =
        std::make_shared<views::Answering>(keeper, std::move(answers), uses_indexes);
    const QueryData data = open(query, settings);
    data.use(answering);
    Statistics statistics = run_once(query, data, settings, write);
    answering->count(statistics);
    return statistics;
  }

  std::string explain(const Query& query, const Settings& settings) const {
    QueryData data;
    const auto source = [&]() -> Source& {
      data = data.source ? data : host_.open(query, settings);
      return *data.source;
    };
    const std::string plan =
        query.explain({host_.stage_place, source, settings.variables, settings.context_document});
    return plan.ends_with('\n') ? plan : plan + '\n';
  }

  static bool interrupted(const Settings& settings) {
    return (settings.cancelled && *settings.cancelled) ||
           (settings.deadline && Clock::now() >= *settings.deadline);
  }

  Settings make_settings() const {
    Settings settings;
    settings.context_document = request_.context_document;
    for (const auto& [name, value] : request_.variables) {
      settings.variables.emplace_back(name, Item::string(value, Type::untyped_atomic));
    }
    for (const auto& [name, xml] : request_.fragments) {
      const TableRef fragment = XmlReader::parse_fragment(xml, "");
      Sequence& nodes = settings.variables.emplace_back(name, Sequence()).second;
      for (const Node node : root_of(fragment).children()) {
        nodes.push_back(node);
      }
    }
    settings.timezone = request_.timezone;
    settings.threads = request_.threads;
    settings.memory_limit = request_.memory_limit;
    if (request_.timeout.count() > 0) {
      settings.deadline = Clock::now() + request_.timeout;
    }
    settings.cancelled = host_.cancelled ? host_.cancelled : output_.cancelled;
    if (output_.notify) {
      // Each peer may come up with the same hint.
      settings.notify = [this,
                         hinted = std::make_shared<std::atomic<bool>>()](std::string_view line) {
        if (!line.starts_with("hint: ") || !hinted->exchange(true)) {
          output_.notify(line);
        }
      };
    }
    return settings;
  }

  SerializationOptions serialization_of(const Query& query) const {
    SerializationOptions options = query.serialization();
    for (const auto& [name, value] : request_.serialization) {
      options.set(name, value, request_.text.namespaces);
    }
    options.csv_raw = options.csv_raw || request_.csv_raw;
    return options;
  }

  Statistics run_once(const Query& query, const QueryData& data, const Settings& settings,
                      const ByteSink& write) const {
    Evaluation evaluation(query, *data.source, settings);
    try {
      Serializer serializer(serialization_of(query),
                            request_.is_one_text ? Framing::standard : Framing::lines, write);
      evaluation.run(serializer);
      if (!data.commit) {
        show(evaluation.changes(), serializer);
      } else if (commits_) {
        data.commit(evaluation.changes());
      }
      serializer.finish();
    } catch (const Error& error) {
      throw without_value(error);
    }
    Statistics statistics;
    statistics.documents_read = evaluation.documents_read();
    if (data.count) {
      data.count(statistics);
    }
    return statistics;
  }

  void show(const std::vector<DocumentChange>& changes, Serializer& serializer) const {
    for (const DocumentChange& change : changes) {
      if (const TableRef content = change.table()) {
        serializer.item(root_of(content));
      } else if (output_.notify) {
        output_.notify(change.name + " is not removed: a query changes no file");
      }
    }
  }

  const QueryRequest& request_;
  const QueryHost& host_;
  const QueryOutput& output_;
  bool commits_;
  Refreshed refreshed_;
};

}  // namespace

Statistics run_query(const QueryRequest& request, const QueryHost& host,
                     const QueryOutput& output) {
  const QueryOutput discard{[](std::string_view) {}, [](std::string_view) {}};
  std::vector<double> times;
  Statistics statistics;
  for (unsigned left = std::max(request.repeat, 1U); left > 0; --left) {
    const bool last = left == 1;
    const Clock::time_point start = Clock::now();
    statistics = Round(request, host, last ? output : discard, last).run();
    times.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  }
  statistics.ms = median(std::move(times));
  return statistics;
}

}  // namespace pando::store
