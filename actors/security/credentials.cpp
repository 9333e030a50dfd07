#include "actors/security/credentials.hpp"

#include <array>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>

#include "actors/security/openssl_handles.hpp"
#include "index/store/file.hpp"

namespace pando::actors {
namespace {

[[noreturn]] void refuse(const std::string& path, std::string_view reason) {
  throw std::runtime_error(
      fmt::format("cannot use {}: {}; pando certs DIR makes credentials", path, reason));
}

template <class Handle>
Handle read_pem(const std::string& path, auto* read) {
  const Stream file(BIO_new_file(path.c_str(), "r"));
  if (!file) {
    refuse(path, store::system_error_text());
  }
  const auto no_password = [](char*, int, int, void*) { return 0; };
  Handle handle(read(file.get(), nullptr, no_password, nullptr));
  if (!handle) {
    refuse(path, "it is not in PEM form, or has a password");
  }
  return handle;
}

void check_issuer(X509* certificate, X509* authority, const std::string& path) {
  const std::unique_ptr<X509_STORE, Freeing<X509_STORE_free>> trusted(X509_STORE_new());
  const std::unique_ptr<X509_STORE_CTX, Freeing<X509_STORE_CTX_free>> check(X509_STORE_CTX_new());
  if (!trusted || !check || X509_STORE_add_cert(trusted.get(), authority) != 1 ||
      X509_STORE_CTX_init(check.get(), trusted.get(), certificate, nullptr) != 1) {
    throw std::bad_alloc();
  }
  if (X509_verify_cert(check.get()) != 1) {
    refuse(path, X509_verify_cert_error_string(X509_STORE_CTX_get_error(check.get())));
  }
}

}  // namespace

Pass weaker(const Pass& pass) {
  return Pass::of({"the pass of a lower role", pass.view()});
}

std::optional<Role> role_of(const Pass& shown, const Pass& own) {
  Pass granted = own;
  for (const Role role : {Role::peer, Role::writer, Role::reader}) {
    if (CRYPTO_memcmp(shown.bytes.data(), granted.bytes.data(), Pass::size) == 0) {
      return role;
    }
    granted = weaker(granted);
  }
  return std::nullopt;
}

const char* folder_name(Role role) {
  constexpr std::array names{"reader", "writer", "peer"};
  return names.at(static_cast<std::size_t>(role));
}

// CAF opens these files anew for each connection, and hangs or ends the process if it cannot.
Credentials Credentials::load(const std::string& folder, Role usual) {
  const std::string inner = folder + '/' + folder_name(usual);
  Credentials credentials{std::filesystem::is_directory(inner) ? inner : folder};
  const std::string path = credentials.certificate_file();
  const auto certificate = read_pem<Certificate>(path, PEM_read_bio_X509);
  const auto authority = read_pem<Certificate>(credentials.authority_file(), PEM_read_bio_X509);
  const auto key = read_pem<PrivateKey>(credentials.key_file(), PEM_read_bio_PrivateKey);
  check_issuer(certificate.get(), authority.get(), path);
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    refuse(credentials.key_file(), "it is the key of another certificate");
  }
  credentials.can_serve = (X509_get_extended_key_usage(certificate.get()) & XKU_SSL_SERVER) != 0;

  std::string digits;
  std::ifstream(credentials.pass_file()) >> digits;
  const std::optional<Pass> pass = Pass::from_hex(digits);
  if (!pass || *pass == Pass()) {
    refuse(credentials.pass_file(), "it does not hold 64 random hexadecimal digits");
  }
  credentials.pass = *pass;
  return credentials;
}

}  // namespace pando::actors
