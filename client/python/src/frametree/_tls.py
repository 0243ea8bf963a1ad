"""What a client trusts at a tls: address."""

import ssl

from ._errors import Invalid
from ._text import read_text


def context(ca_file: str | None) -> ssl.SSLContext:
    """Verifies the certificate and the host, against this file or else the system's certificates.

    Each connection makes a new one, so it follows a file that was replaced.
    """
    made = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    made.minimum_version = max(made.minimum_version, ssl.TLSVersion.TLSv1_2)
    made.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # The file may hold the daemon's own.
    if ca_file is None:
        made.load_default_certs()
        return made
    # Only the comments around the certificates can be other than ASCII.
    text = read_text(ca_file, "the CA file", "ignore").encode("ascii", "ignore").decode()
    try:
        made.load_verify_locations(cadata="\n".join(text.splitlines()) + "\n")
    except (ssl.SSLError, ValueError):
        raise Invalid(f"the CA file {ca_file!r} does not hold certificates in PEM form") from None
    return made
