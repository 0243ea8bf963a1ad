/* What context.c and stream.c share. */
#ifndef PROTO_TLS_OPENSSL_H
#define PROTO_TLS_OPENSSL_H

#include <openssl/err.h>
#include <openssl/ssl.h>

struct tls_context {
    SSL_CTX *ssl;
};

/* Returns the first cause in this thread's queue of errors, and empties the queue. */
static inline const char *openssl_reason(void) {
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    return reason ? reason : "OpenSSL gives no reason";
}

#endif
