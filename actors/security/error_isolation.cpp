#include "actors/security/error_isolation.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

namespace pando::actors {
namespace {

long on_transfer(BIO* socket, int operation, const char* /*bytes*/, std::size_t /*size*/,
                 int /*number*/, long /*long_number*/, int result, std::size_t* /*done*/) {
  if ((operation & BIO_CB_RETURN) != 0 && BIO_should_retry(socket) != 0) {
    ERR_clear_error();
  }
  return result;
}

void on_progress(const SSL* connection, int stage, int /*result*/) {
  if ((stage & SSL_CB_HANDSHAKE_START) != 0) {
    BIO_set_callback_ex(SSL_get_rbio(connection), on_transfer);
  }
}

void on_new(void* connection, void* /*data*/, CRYPTO_EX_DATA* /*slots*/, int /*slot*/,
            long /*number*/, void* /*pointer*/) {
  SSL_set_info_callback(static_cast<SSL*>(connection), on_progress);
}

}  // namespace

// CAF gives no access to its connections, but OpenSSL shows each new one to the owner of a slot.
void isolate_tls_errors() {
  [[maybe_unused]] static const int slot =
      SSL_get_ex_new_index(0, nullptr, on_new, nullptr, nullptr);
}

}  // namespace pando::actors
