// Runs text cases: `cases [FILE|FOLDER]...`, by default those in tests/cases.

#include <algorithm>
#include <filesystem>
#include <list>

#include "tests/case_runner/sources.hpp"
#include "tests/conformance/tally.hpp"
#include "xquery/formats/serializer.hpp"

namespace pando::conformance {
namespace {

#ifdef NDEBUG
constexpr std::chrono::seconds time_limit{60};
#else
/// Unoptimized and under a sanitizer, a million calls take minutes.
constexpr std::chrono::seconds time_limit{600};
#endif

/// Every case must give its result in each of these ways.
enum class Way : std::uint8_t { optimized, plain, shipped };

Query compile(const CaseFile& file, const TextCase& test, Way way) {
  QueryText text{.main = {.text = test.query}, .distributed = way == Way::shipped};
  if (way == Way::plain) {
    text.disabled_rewrites = {"all"};
  }
  return Query::compile(std::move(text), MemorySource(file).module_loader());
}

/// What the command line would print, less its last line feed.
std::string print(const Query& query, Source& source, const Settings& settings) {
  std::string output;
  Evaluation evaluation(query, source, settings);
  Serializer serializer(query.serialization(), Framing::lines,
                        [&](std::string_view bytes) { output += bytes; });
  evaluation.run(serializer);
  serializer.finish();
  if (output.ends_with('\n')) {
    output.pop_back();
  }
  return output;
}

std::string expected_output(const TextCase& test) {
  std::string output = test.expected.front();
  for (std::size_t index = 1; index < test.expected.size(); ++index) {
    output += '\n' + test.expected[index];
  }
  return output;
}

/// What came instead of the expected result, if anything did.
std::optional<std::string> wrong_result(const CaseFile& file, const TextCase& test, Way way) {
  const std::string expected = expected_output(test);
  try {
    const Query query = compile(file, test, way);
    const Settings settings{.context_document = test.context_document};
    MemorySource local(file);
    ShippingSource network(file, query.text(), settings);
    const std::string output = print(query, way == Way::shipped ? network : local, settings);
    return output == expected ? std::nullopt : std::optional(one_line(output, 600));
  } catch (const Error& error) {
    const QName& code = error.code();
    for (const std::string_view name : {code.local(), code.lexical()}) {
      if (expected == fmt::format("error {}", name)) {
        return std::nullopt;
      }
    }
    return fmt::format("error {}: {}", code.local(), one_line(error.message()));
  }
}

Outcome check_plan(const CaseFile& file, const TextCase& test) {
  if (test.in_plan.empty() && test.not_in_plan.empty()) {
    return Outcome::pass();
  }
  const std::string plan = compile(file, test, Way::shipped).explain();
  for (const std::string& text : test.in_plan) {
    if (plan.find(text) == std::string::npos) {
      return Outcome::fail(fmt::format("a plan without '{}':\n{}", text, plan));
    }
  }
  for (const std::string& text : test.not_in_plan) {
    if (plan.find(text) != std::string::npos) {
      return Outcome::fail(fmt::format("a plan with '{}':\n{}", text, plan));
    }
  }
  return Outcome::pass();
}

Outcome run_case(const CaseFile& file, const TextCase& test) {
  if (const auto wrong = wrong_result(file, test, Way::plain)) {
    return Outcome::fail(*wrong);
  }
  if (const auto wrong = wrong_result(file, test, Way::optimized)) {
    return Outcome::fail("only with rewrites: " + *wrong);
  }
  if (const auto wrong = wrong_result(file, test, Way::shipped)) {
    return Outcome::fail("only when shipped: " + *wrong);
  }
  return check_plan(file, test);
}

Case case_of(const CaseFile& file, const TextCase& test) {
  const auto describe = [&test] {
    return fmt::format("  query:    {}\n  expected: {}", one_line(test.query),
                       one_line(expected_output(test), 600));
  };
  return {.set = std::filesystem::path(file.path).stem(),
          .name = fmt::format("{}:{}", file.path, test.line),
          .describe = describe,
          .run = [&file, &test] { return run_case(file, test); }};
}

std::vector<std::string> case_files(const std::vector<std::string>& arguments) {
  std::vector<std::string> paths;
  for (const std::string& argument : arguments) {
    if (!std::filesystem::is_directory(argument)) {
      paths.push_back(argument);
      continue;
    }
    for (const auto& entry : std::filesystem::recursive_directory_iterator(argument)) {
      if (entry.path().extension() == ".cases") {
        paths.push_back(entry.path());
      }
    }
  }
  std::ranges::sort(paths);
  return paths;
}

bool run_files(const std::vector<std::string>& paths) {
  std::list<CaseFile> files;
  std::vector<Case> cases;
  for (const std::string& path : paths) {
    const CaseFile& file = files.emplace_back(CaseFile::read(path));
    for (const TextCase& test : file.cases) {
      cases.push_back(case_of(file, test));
    }
  }
  return Tally("cases", /*verbose=*/true).run(cases, {.time_limit = time_limit});
}

}  // namespace
}  // namespace pando::conformance

int main(int argc, char** argv) {
  using namespace pando::conformance;
  std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.empty()) {
    arguments.emplace_back("tests/cases");
  }
  try {
    return run_files(case_files(arguments)) ? 0 : 1;
  } catch (const std::exception& exception) {
    fmt::print(stderr, "cases: {}\n", exception.what());
    return 2;
  }
}
