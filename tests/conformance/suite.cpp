#include "tests/conformance/suite.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include <fnmatch.h>
#include <getopt.h>
#include <unistd.h>

#include "tests/conformance/known_failures.hpp"
#include "tests/conformance/tally.hpp"
#include "xquery/model/error.hpp"

namespace pando::conformance {
namespace {

constexpr int exit_usage = 2;
constexpr int exit_skipped = 77;

constexpr const char* usage = R"(usage: {} [CATALOG] [OPTION]...
  CATALOG            default: $PANDO_DATA/{}
  --set GLOB         only these test sets; may be repeated
  --case GLOB        only these cases; may be repeated
  -v                 show the query, expectation and result of each failure
  --plain            turn off all rewrites
  --known FILE       succeed if exactly the cases listed there fail
  --jobs N           worker processes (default: one a core)
  --timeout SECONDS  processor time for each case (default: 30)
)";

bool matches_any(const std::vector<std::string>& globs, const std::string& name) {
  return globs.empty() || std::ranges::any_of(globs, [&](const std::string& glob) {
           return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
         });
}

std::optional<RunOptions> parse_options(int argc, char** argv) {
  static constexpr std::array<option, 7> flags{{{"set", required_argument, nullptr, 's'},
                                                {"case", required_argument, nullptr, 'c'},
                                                {"plain", no_argument, nullptr, 'p'},
                                                {"known", required_argument, nullptr, 'k'},
                                                {"jobs", required_argument, nullptr, 'j'},
                                                {"timeout", required_argument, nullptr, 't'}}};
  RunOptions options;
  for (int flag = 0; (flag = getopt_long(argc, argv, "v", flags.data(), nullptr)) != -1;) {
    switch (flag) {
      case 's': options.sets.emplace_back(optarg); break;
      case 'c': options.cases.emplace_back(optarg); break;
      case 'v': options.verbose = true; break;
      case 'p': options.disabled_rewrites = {"all"}; break;
      case 'k': options.known_failures = optarg; break;
      case 'j': options.isolation.workers = std::max(0, std::atoi(optarg)); break;
      case 't': options.isolation.time_limit = std::chrono::seconds(std::atoi(optarg)); break;
      default: return std::nullopt;
    }
  }
  if (optind < argc) {
    options.catalog = argv[optind++];
  }
  if (optind < argc || options.isolation.time_limit.count() <= 0) {
    return std::nullopt;
  }
  return options;
}

std::string data_folder() {
  const char* folder = std::getenv("PANDO_DATA");
  return folder != nullptr ? folder : "../shared/data";
}

bool run_cases(const Suite& suite, const RunOptions& options) {
  Tally tally(suite.name, options.verbose);
  if (!options.known_failures.empty()) {
    tally.expect_failures(read_known_failures(options.known_failures, suite.name));
  }
  return tally.run(suite.load(options), options.isolation);
}

}  // namespace

bool RunOptions::selects_set(const std::string& name) const {
  return matches_any(sets, name);
}

bool RunOptions::selects_case(const std::string& name) const {
  return matches_any(cases, name);
}

int run_suite(const Suite& suite, int argc, char** argv) {
  std::optional<RunOptions> options = parse_options(argc, argv);
  if (!options) {
    fmt::print(stderr, usage, suite.name, suite.default_catalog);
    return exit_usage;
  }
  if (options->catalog.empty()) {
    options->catalog = data_folder() + '/' + suite.default_catalog;
    if (access(options->catalog.c_str(), F_OK) != 0) {
      fmt::print("{}: skipped: there is no {}; see docs/testing.md\n", suite.name,
                 options->catalog);
      return exit_skipped;
    }
  }
  try {
    return run_cases(suite, *options) ? EXIT_SUCCESS : EXIT_FAILURE;
  } catch (const Error& error) {
    fmt::print(stderr, "{}\n", error.report());
  } catch (const std::exception& exception) {
    fmt::print(stderr, "{}: {}\n", suite.name, exception.what());
  }
  return exit_usage;
}

std::string one_line(std::string_view text, std::size_t limit) {
  std::string line;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool starts_character = (text[at] & 0xC0) != 0x80;
    if (at >= limit && starts_character) {
      return line + "...";
    }
    line += text[at] == '\n' ? std::string_view("\\n") : text.substr(at, 1);
  }
  return line;
}

}  // namespace pando::conformance
