// The MACD buy signal as a plain loop over an array in memory.
// usage: macd FILE-OF-DOUBLES. It prints the count of signals, and the median milliseconds.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <vector>

namespace {

[[gnu::noinline]] std::size_t count_signals(const std::vector<double>& prices) {
  double fast = 12 * prices.front();
  double slow = 26 * prices.front();
  double signal = 0;
  std::array<double, 9> lines{};
  std::size_t count = 0;
  for (std::size_t i = 0, slot = 0; i < prices.size(); ++i, slot = slot == 8 ? 0 : slot + 1) {
    fast += prices[i] - prices[i < 12 ? 0 : i - 12];
    slow += prices[i] - prices[i < 26 ? 0 : i - 26];
    const double line = fast / 12 - slow / 26;
    signal += line - lines[slot];
    lines[slot] = line;
    count += signal / 9 > 1e-7 ? 1 : 0;
  }
  return count;
}

}  // namespace

int main(int argument_count, char** arguments) {
  if (argument_count != 2) {
    return 2;
  }
  std::vector<double> prices(std::filesystem::file_size(arguments[1]) / sizeof(double));
  std::ifstream(arguments[1], std::ios::binary)
      .read(reinterpret_cast<char*>(prices.data()),
            static_cast<std::streamsize>(prices.size() * sizeof(double)));
  std::array<double, 11> times{};
  volatile std::size_t count = 0;
  for (double& time : times) {
    const auto start = std::chrono::steady_clock::now();
    count = count_signals(prices);
    time =
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  }
  std::ranges::sort(times);
  std::printf("%zu %f\n", count, times[times.size() / 2]);
}
