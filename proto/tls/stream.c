#include "proto/tls/openssl.h"
#include "proto/tls/tls.h"

#include <openssl/x509v3.h>
#include <pthread.h>

/* ---- A BIO over the stream's buffers, so that the owner can count and free their memory ---- */

static int bio_read(BIO *bio, char *out, size_t room, size_t *size) {
    tls_stream *self = BIO_get_data(bio);
    size_t available = self->in.size - self->consumed;
    *size = room < available ? room : available;
    BIO_clear_retry_flags(bio);
    if (*size == 0) {
        BIO_set_retry_read(bio);
        return 0;
    }
    memcpy(out, self->in.data + self->consumed, *size);
    self->consumed += *size;
    return 1;
}

static int bio_write(BIO *bio, const char *bytes, size_t size, size_t *written) {
    tls_stream *self = BIO_get_data(bio);
    BIO_clear_retry_flags(bio);
    buffer_append(&self->out, bytes, size);
    *written = self->out.failed ? 0 : size;
    return !self->out.failed;
}

static long bio_control(BIO *bio, int command, long number, void *pointer) {
    (void)bio, (void)number, (void)pointer;
    return command == BIO_CTRL_FLUSH;
}

static BIO_METHOD *bio_method; /* It is made once, and lasts as long as the process. */

static void create_bio_method(void) {
    if (!(bio_method = BIO_meth_new(BIO_TYPE_SOURCE_SINK, "frametree")))
        return;
    BIO_meth_set_read_ex(bio_method, bio_read);
    BIO_meth_set_write_ex(bio_method, bio_write);
    BIO_meth_set_ctrl(bio_method, bio_control);
}

static bool attach_buffers(tls_stream *self) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_bio_method);
    BIO *bio = bio_method ? BIO_new(bio_method) : NULL;
    if (!bio)
        return false;
    BIO_set_data(bio, self);
    BIO_set_init(bio, 1);
    SSL_set_bio(self->ssl, bio, bio);
    return true;
}

/* ---- The stream ---- */

/* A certificate names neither the zone of an IPv6 address, nor the final dot of a host name. */
static bool expect_host(SSL *ssl, const char *host) {
    char name[256];
    int length = (int)strcspn(host, strchr(host, ':') ? "%" : "");
    snprintf(name, sizeof name, "%.*s", length - (length > 1 && host[length - 1] == '.'), host);
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), name))
        return true;
    SSL_set_hostflags(ssl, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return name[0] && SSL_set1_host(ssl, name) && SSL_set_tlsext_host_name(ssl, name);
}

bool tls_stream_open(tls_stream *self, tls_context *context, const char *host) {
    *self = (tls_stream){.ssl = SSL_new(context->ssl)};
    bool ready = self->ssl && attach_buffers(self) && (!host || expect_host(self->ssl, host));
    ERR_clear_error();
    if (ready && host)
        ready = SSL_get_error(self->ssl, SSL_connect(self->ssl)) == SSL_ERROR_WANT_READ;
    else if (ready)
        SSL_set_accept_state(self->ssl);
    return ready;
}

void tls_stream_close(tls_stream *self) {
    if (self->ssl)
        SSL_free(self->ssl);
    buffer_free(&self->in);
    buffer_free(&self->out);
    *self = (tls_stream){0};
}

bool tls_stream_rejected_peer(const tls_stream *self) {
    return SSL_get_verify_result(self->ssl) != X509_V_OK;
}

static const char *explain_failure(tls_stream *self) {
    self->ended = true; /* OpenSSL has written its alert, and must write nothing else. */
    const char *reason = openssl_reason();
    return tls_stream_rejected_peer(self)
               ? X509_verify_cert_error_string(SSL_get_verify_result(self->ssl))
               : reason;
}

const char *tls_stream_decrypt(tls_stream *self, wire_buffer *plain) {
    char record[SSL3_RT_MAX_PLAIN_LENGTH];
    size_t size;
    ERR_clear_error();
    while (SSL_read_ex(self->ssl, record, sizeof record, &size))
        buffer_append(plain, record, size);
    int outcome = SSL_get_error(self->ssl, 0);
    buffer_consume(&self->in, self->in.size);
    self->consumed = 0;
    if (outcome != SSL_ERROR_WANT_READ && outcome != SSL_ERROR_ZERO_RETURN)
        return explain_failure(self);
    self->established |= SSL_is_init_finished(self->ssl) == 1;
    self->peer_ended |= outcome == SSL_ERROR_ZERO_RETURN;
    return plain->failed ? "out of memory" : NULL;
}

void tls_stream_encrypt(tls_stream *self, const char *bytes, size_t size) {
    ASSERT(self->established);
    size_t written;
    if (!SSL_write_ex(self->ssl, bytes, size, &written)) {
        self->out.failed = true;
        ERR_clear_error();
    }
}

void tls_stream_end(tls_stream *self) {
    if (self->established && !self->ended && SSL_shutdown(self->ssl) < 0)
        ERR_clear_error();
    self->ended = true;
}
