#include "core/base/error.h"
#include "proto/tls/openssl.h"
#include "proto/tls/tls.h"
#include "proto/wire/text_file.h"

#include <openssl/pem.h>

enum {
    MAX_PEM_BYTES = 4 << 20
};

/* Each of these reads a PEM file into the context. It returns NULL, or what is wrong. */
typedef const char *pem_reader(SSL_CTX *context, BIO *pem);

/* Without this callback, OpenSSL would ask for the passphrase at the terminal. */
// NOLINTNEXTLINE(readability-non-const-parameter): OpenSSL sets the type.
static int refuse_passphrase(char *out, int size, int writing, void *asked) {
    (void)out, (void)size, (void)writing;
    if (asked)
        *(bool *)asked = true;
    return -1;
}

static const char *read_certificates(SSL_CTX *context, BIO *pem,
                                     bool (*use)(SSL_CTX *, X509 *, bool first)) {
    bool first = true;
    for (X509 *each; (each = PEM_read_bio_X509_AUX(pem, NULL, refuse_passphrase, NULL));
         first = false) {
        bool used = use(context, each, first);
        X509_free(each);
        if (!used)
            return openssl_reason();
    }
    if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE)
        return "a certificate in it is damaged";
    return first ? "it holds no certificate in PEM form" : NULL;
}

static bool present(SSL_CTX *context, X509 *certificate, bool first) {
    return first ? SSL_CTX_use_certificate(context, certificate)
                 : SSL_CTX_add1_chain_cert(context, certificate);
}

static bool trust(SSL_CTX *context, X509 *certificate, bool first) {
    (void)first;
    return X509_STORE_add_cert(SSL_CTX_get_cert_store(context), certificate);
}

static const char *read_chain(SSL_CTX *context, BIO *pem) {
    return read_certificates(context, pem, present);
}

static const char *read_authorities(SSL_CTX *context, BIO *pem) {
    return read_certificates(context, pem, trust);
}

static const char *read_key(SSL_CTX *context, BIO *pem) {
    bool asked = false;
    EVP_PKEY *key = PEM_read_bio_PrivateKey(pem, NULL, refuse_passphrase, &asked);
    if (!key)
        return asked ? "it has a passphrase; remove that with 'openssl pkey'"
                     : "it holds no private key in PEM form";
    bool fits = SSL_CTX_use_PrivateKey(context, key) && SSL_CTX_check_private_key(context);
    EVP_PKEY_free(key);
    return fits ? NULL : "it is not the key of the certificate";
}

static ftree_status load(tls_context *self, const char *path, const char *kind, pem_reader *read,
                         ftree_error *error) {
    char *text;
    ftree_status status = text_file_read(path, kind, MAX_PEM_BYTES, &text, error);
    if (status != FTREE_OK)
        return status;
    ERR_clear_error();
    BIO *pem = BIO_new_mem_buf(text, -1);
    const char *fault = pem ? read(self->ssl, pem) : "out of memory";
    BIO_free(pem);
    text_file_free(text);
    return fault ? error_set(error, FTREE_INVALID, NULL, "cannot use the %s %s: %s", kind, path,
                             fault)
                 : FTREE_OK;
}

static ftree_status create(const SSL_METHOD *method, tls_context **context, ftree_error *error) {
    tls_context *self = *context = calloc(1, sizeof *self);
    if (!self)
        return error_no_memory(error);
    if (!(self->ssl = SSL_CTX_new(method)))
        return error_set(error, FTREE_INVALID, NULL, "cannot start OpenSSL: %s", openssl_reason());
    /* The system's settings may ask for a later version. */
    if (SSL_CTX_get_min_proto_version(self->ssl) < TLS1_2_VERSION)
        SSL_CTX_set_min_proto_version(self->ssl, TLS1_2_VERSION);
    SSL_CTX_set_cipher_list(self->ssl, "ECDHE+AESGCM:ECDHE+CHACHA20");
    /* Connections are long, so nothing is kept for resuming them. */
    SSL_CTX_set_options(self->ssl, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
    SSL_CTX_set_session_cache_mode(self->ssl, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_num_tickets(self->ssl, 0);
    SSL_CTX_set_mode(self->ssl, SSL_MODE_RELEASE_BUFFERS);
    return FTREE_OK;
}

static ftree_status finish(ftree_status status, tls_context **context) {
    ERR_clear_error();
    if (status != FTREE_OK) {
        tls_context_free(*context);
        *context = NULL;
    }
    return status;
}

ftree_status tls_context_for_server(const char *certificate_file, const char *key_file,
                                    tls_context **context, ftree_error *error) {
    ftree_status status = create(TLS_server_method(), context, error);
    if (status == FTREE_OK)
        status = load(*context, certificate_file, "certificate file", read_chain, error);
    if (status == FTREE_OK)
        status = load(*context, key_file, "key file", read_key, error);
    return finish(status, context);
}

ftree_status tls_context_for_client(const char *ca_file, tls_context **context,
                                    ftree_error *error) {
    ftree_status status = create(TLS_client_method(), context, error);
    if (status != FTREE_OK)
        return finish(status, context);
    SSL_CTX *ssl = (*context)->ssl;
    SSL_CTX_set_verify(ssl, SSL_VERIFY_PEER, NULL);
    /* Any certificate in the file is trusted, whether or not it is a root. */
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(ssl), X509_V_FLAG_PARTIAL_CHAIN);
    if (ca_file)
        status = load(*context, ca_file, "CA file", read_authorities, error);
    else
        SSL_CTX_set_default_verify_paths(ssl);
    return finish(status, context);
}

void tls_context_free(tls_context *context) {
    if (context)
        SSL_CTX_free(context->ssl);
    free(context);
}
