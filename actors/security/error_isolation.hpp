#pragma once

namespace pando::actors {

/// OpenSSL queues errors by thread, and CAF 0.17 serves all connections on one without emptying the
/// queue. So after one connection fails, a stranger's too, the next that merely has to wait is
/// taken to have failed as well. From this call on, a connection that has to wait empties the
/// queue.
void isolate_tls_errors();

}  // namespace pando::actors
