"""Whether phones will trust the dashboard's certificate. If not, a driver's page cannot open without a signal."""

import os
import socket
import ssl
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME, home
from elv_core.language import _, joined
from elv_core.office.reach import address_given, in_use
from elv_core.storage.documents import Documents

_WAIT_SECONDS = 5
_MEND = _(
    "A phone that does not trust the certificate cannot open its page without a signal. "
    "Get one from a public authority, such as Let’s Encrypt, or use a tunnel that brings its own."
)


def self_signed_warning() -> str | None:
    """For a dashboard that speaks HTTPS itself. A file that cannot be read is Streamlit's to refuse."""
    if not (file := os.environ.get("STREAMLIT_SERVER_SSL_CERT_FILE")):
        return None
    from cryptography import x509

    try:
        certificate = x509.load_pem_x509_certificate(Path(file).read_bytes())
    except (OSError, ValueError):
        return None
    if certificate.issuer != certificate.subject:
        return None
    return joined([_('The certificate in "{file}" is self-signed.', file=file), _MEND], by="spaces")


def _address_saved() -> str:
    with suppress(ElvError):  # another check says why the saved work does not open
        return in_use(Documents()).address if (home() / DATABASE_NAME).exists() else ""
    return ""


def reach() -> str:
    if not (given := address_given() or _address_saved()):
        if warning := self_signed_warning():
            raise ElvError(warning)
        return _("They get no links until their address is set up, under Fleet and brokers.")
    try:
        address = urlsplit(given)
        if address.scheme != "https":
            return _("{address} is plain HTTP, which suits only a private network.", address=given)
        with socket.create_connection((address.hostname, address.port or 443), _WAIT_SECONDS) as connection:
            ssl.create_default_context().wrap_socket(connection, server_hostname=address.hostname).close()
    except ssl.SSLCertVerificationError as error:
        fault = _("The certificate of {address} is not trusted: {reason}.", address=given, reason=error.verify_message)
        raise ElvError(joined([fault, _MEND], by="spaces")) from error
    except OSError:  # many routers do not let an office reach its own public address
        return _("{address} does not answer from this computer. Try a link on a phone.", address=given)
    except ValueError as error:
        raise ElvError(_('"{address}" is not a web address.', address=given)) from error
    return _("{address} answers, with a trusted certificate.", address=given)
