"""Certificates for tests of TLS, made by the openssl command."""

import functools
import subprocess

import pytest
from harness import BIN, clean_environment


@functools.cache
def has_tls():
    """The empty certificate stops the daemon before it listens."""
    command = [BIN / "frametreed", "--db", ":memory:", "--listen", "tls:127.0.0.1:0",
               "--tls-cert", "/dev/null", "--tls-key", "/dev/null"]
    done = subprocess.run(command, env=clean_environment(), capture_output=True, text=True)
    return "built without" not in done.stderr


class Certificate:
    """It is signed by `issuer`, or else by itself. Without `names` it is a CA's."""

    def __init__(self, path, names=None, issuer=None, days=2):
        if not has_tls():
            pytest.skip("this build has no TLS: install libssl-dev")
        self.file, self.key = path.with_suffix(".crt"), path.with_suffix(".key")
        extensions = path.with_suffix(".ext")
        extensions.write_text(
            f"subjectAltName={names}\n" if names
            else "basicConstraints=critical,CA:TRUE\nkeyUsage=keyCertSign\n")
        request = openssl("req", "-new", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                          "-nodes", "-keyout", self.key, "-subj", f"/CN={path.name}")
        signer = ["-CA", issuer.file, "-CAkey", issuer.key] if issuer else ["-signkey", self.key]
        openssl("x509", "-req", *signer, "-set_serial", 1, "-days", days, "-extfile", extensions,
                "-out", self.file, input=request)
        self.flags = ["--tls-cert", self.file, "--tls-key", self.key]


def openssl(*arguments, **run):
    command = ["openssl", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, **run).stdout
