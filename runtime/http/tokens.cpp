#include "runtime/http/tokens.hpp"

#include <algorithm>
#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <unistd.h>

#include "index/store/file.hpp"
#include "index/store/hash.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::runtime::http {
namespace {

constexpr std::size_t shortest_token = 16;

/// The file has its name only once it is whole, and only its owner can ever read it.
void make_token(const std::string& path) {
  const std::string draft = path + ".new";
  unlink(draft.c_str());
  store::Hash secret;
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  const bool is_made = file >= 0 && RAND_bytes(secret.bytes.data(), store::Hash::size) == 1 &&
                       store::write_fully(file, secret.hex() + '\n') && fsync(file) == 0 &&
                       rename(draft.c_str(), path.c_str()) == 0;
  const std::string cause = store::system_error_text();
  close(file);
  if (!is_made) {
    throw std::runtime_error(fmt::format("cannot make {}: {}", path, cause));
  }
}

std::string token_in(const std::string& path) {
  if (access(path.c_str(), F_OK) != 0) {
    make_token(path);
  }
  std::string line;
  std::getline(std::ifstream(path), line);
  std::string token(trim(line));
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-._~+/=").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (token.size() < shortest_token || !std::ranges::all_of(token, is_plain)) {
    throw std::runtime_error(fmt::format(
        "{} must hold a token of at least {} letters and digits; remove it to have a new one made",
        path, shortest_token));
  }
  return token;
}

}  // namespace

Tokens Tokens::in(const std::string& folder) {
  Tokens tokens{token_in(folder + "/writer.token"), token_in(folder + "/reader.token")};
  if (tokens.writer == tokens.reader) {
    throw std::runtime_error(fmt::format("the two tokens in {} must differ", folder));
  }
  return tokens;
}

bool is_token(std::string_view shown, std::string_view token) {
  return shown.size() == token.size() &&
         CRYPTO_memcmp(shown.data(), token.data(), token.size()) == 0;
}

}  // namespace pando::runtime::http
