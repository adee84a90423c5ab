"""Download one file over HTTP or HTTPS, and try again after a failure that may be temporary.

*Credentials* are a name and a password, which are sent by HTTP's basic authentication. They come
from the URL, or else from the user's ``.netrc`` file. The library `requests` takes any proxy from
the environment.

The errors of `requests` quote URLs, and so may hold a password or a token. None of them leaves this
module: each is replaced by a `DownloadError` in our own words.

A download may take 3 s to connect, and may then pause for 30 s at a time. An address that gives no
connection is dropped at once. If the transfer breaks, or the server answers with the status 408,
429 or 5xx, the download gets three attempts. Between them it waits as long as the server's
`Retry-After` asks, up to 30 s.
"""

import gzip
import re
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote_to_bytes, urlsplit

import requests
import urllib3
from requests.auth import HTTPBasicAuth
from requests.utils import get_netrc_auth

from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.sources.checksums import sha256

CONNECT_TIMEOUT_SECONDS = 3
READ_TIMEOUT_SECONDS = 30  # The longest wait for the next chunk of a response.
CHUNK_BYTES = 65_536
MAX_ATTEMPTS = 3
RETRY_PAUSE_SECONDS = 0.5  # The pause before the second attempt. It is doubled before the third.
MAX_PAUSE_SECONDS = 30  # A server can ask for a longer pause than ours, up to this limit.

# Extracts the reason from OpenSSL's message, which runs up to a parenthesis:
# "... certificate verify failed: self-signed certificate (_ssl.c:1000)".
CERTIFICATE_FAILURE = re.compile(r"verify failed: (?P<reason>[^(]+)")

MALFORMED_URL = (
    "this URL or the proxy's is malformed; in a name or a password, percent-encode all but letters "
    "and digits"
)
ADVICE_BY_STATUS = {
    HTTPStatus.UNAUTHORIZED: "check the name and the password, in the URL or in .netrc",
    HTTPStatus.PROXY_AUTHENTICATION_REQUIRED: "check the proxy's name and password",
}


class DownloadError(Exception):
    """A download failed. The message gives the cause, and holds no part of the URL."""


@dataclass(frozen=True)
class _Failure:
    """What went wrong in one attempt."""

    cause: str
    is_temporary: bool = False
    retry_after_seconds: float = 0  # The pause for which the server asked.


def download_file(url: str, destination: Path, checksum: str | None) -> None:
    """Download a file that has this SHA-256, or raise DownloadError with the last failure's cause.

    With no `checksum`, any file that arrives in full is accepted.

    Only a failure that may be temporary is retried: a broken or corrupt transfer, or a server that
    is in trouble. Any other is raised at once, so that a machine with no network does not wait.
    """
    for attempt in range(1, MAX_ATTEMPTS + 1):
        failure = _attempt(url, destination, checksum)
        if failure is None:
            return
        if not failure.is_temporary or attempt == MAX_ATTEMPTS:
            raise DownloadError(failure.cause)
        pause = max(RETRY_PAUSE_SECONDS * attempt, failure.retry_after_seconds)
        pause = min(pause, MAX_PAUSE_SECONDS)
        print(f"{failure.cause}; trying again in {pause:.3g} s", flush=True)
        time.sleep(pause)


def _attempt(url: str, destination: Path, checksum: str | None) -> _Failure | None:
    """Try the download once. Return None if it succeeded, and otherwise what went wrong."""
    try:
        _transfer(url, destination, checksum)
    except requests.HTTPError as error:
        return _http_failure(error.response)
    except requests.exceptions.SSLError as error:
        return _Failure(_describe_tls_failure(error))
    except requests.exceptions.ProxyError:
        return _Failure("the proxy failed or refused")
    except requests.TooManyRedirects:
        return _Failure("too many redirects")
    except requests.exceptions.InvalidSchema:
        return _Failure("only http and https are supported, for this URL and for the proxy")
    except ValueError:  # The errors for a bad URL, of every library involved, derive from this one.
        return _Failure(MALFORMED_URL)
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        # `requests` wraps this error of urllib3 only if no connection was ever made.
        if error.args and isinstance(error.args[0], urllib3.exceptions.MaxRetryError):
            return _Failure("no connection")
        return _Failure(f"the transfer failed ({type(error).__name__})", is_temporary=True)
    except OSError as error:
        if error.errno is not None:  # A fault of this machine, such as a full disk, stops the job.
            raise
        return _Failure(str(error))  # It names a bundle of certificates that does not exist.
    if checksum is not None and sha256(destination) != checksum:
        return _Failure("wrong checksum", is_temporary=True)
    return None


def _http_failure(response: requests.Response) -> _Failure:
    """Return the failure that a response with an error status stands for."""
    status = response.status_code
    cause = f"HTTP {status}"
    if status in ADVICE_BY_STATUS:
        cause += f"; {ADVICE_BY_STATUS[HTTPStatus(status)]}"
    is_server_error = status >= HTTPStatus.INTERNAL_SERVER_ERROR
    invites_retry = status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
    return _Failure(cause, is_server_error or invites_retry, _retry_after_seconds(response))


def _retry_after_seconds(response: requests.Response) -> float:
    """Return the pause that the header "Retry-After" asks for, in seconds or by a date, or 0."""
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _describe_tls_failure(error: requests.exceptions.SSLError) -> str:
    """Return a short explanation of why no secure connection was made."""
    match = CERTIFICATE_FAILURE.search(str(error))
    if match is None:
        return "no secure connection could be agreed"
    advice = "REQUESTS_CA_BUNDLE may name your network's own"
    return f"its certificate is not trusted ({match['reason'].strip()}); {advice}"


def _transfer(url: str, destination: Path, checksum: str | None) -> None:
    """Request `url`, save the response at `destination`, and log the progress.

    The header "Content-Encoding: gzip" is ambiguous. The server may have compressed the file for
    the transfer, or it may be describing a file that is itself a .gz. So the bytes are saved as
    they arrive, and are unzipped only if they do not already have the expected `checksum`.
    """
    report_progress = Progress()
    target = _separate_credentials(url)
    with (
        _Session() as session,
        session.get(
            target.url,
            auth=target.credentials or _netrc_credentials(target.url),
            headers={"Accept-Encoding": "gzip"},
            stream=True,
            timeout=(CONNECT_TIMEOUT_SECONDS, READ_TIMEOUT_SECONDS),
        ) as response,
    ):
        response.raise_for_status()
        with destination.open("wb") as saved:
            for chunk in response.raw.stream(CHUNK_BYTES, decode_content=False):
                saved.write(chunk)
                report_progress(f"{saved.tell() / 1e6:.0f} MB")

    is_gzip_encoded = "gzip" in response.headers.get("Content-Encoding", "").lower()
    if is_gzip_encoded and sha256(destination) != checksum:
        # Bytes that cannot be unzipped stay as they are, and fail the caller's check.
        with suppress(gzip.BadGzipFile, EOFError, zlib.error):
            destination.write_bytes(gzip.decompress(destination.read_bytes()))


class _Target(NamedTuple):
    """A URL that holds no credentials, and those that were taken out of it, if any."""

    url: str
    credentials: HTTPBasicAuth | None


def _separate_credentials(url: str) -> _Target:
    """Take the credentials out of a URL. A token alone counts as a name with an empty password.

    Left to itself, `requests` would ignore such a token, prefer ``.netrc`` to the URL, and fail on
    a password that has characters outside Latin-1.
    """
    parts = urlsplit(url)
    user_information, _, host = parts.netloc.rpartition("@")
    if not user_information:
        return _Target(url, credentials=None)
    name, _, password = user_information.partition(":")
    credentials = HTTPBasicAuth(unquote_to_bytes(name), unquote_to_bytes(password))
    return _Target(parts._replace(netloc=host).geturl(), credentials)


def _netrc_credentials(url: str) -> HTTPBasicAuth | None:
    """Return the credentials for the URL's host in ``~/.netrc``, or in the file ``$NETRC``."""
    entry = get_netrc_auth(url)
    if entry is None:
        return None
    name, password = entry
    return HTTPBasicAuth(name.encode(), password.encode())


class _Session(requests.Session):
    """A session in which ``.netrc`` never replaces the credentials that a request began with."""

    def rebuild_auth(
        self, prepared_request: requests.PreparedRequest, response: requests.Response
    ) -> None:
        """Keep the credentials for a redirect to the same server. Another gets only its own."""
        new_url = str(prepared_request.url)
        if self.should_strip_auth(response.url, new_url):  # type: ignore[no-untyped-call]
            prepared_request.headers.pop("Authorization", None)
            prepared_request.prepare_auth(_netrc_credentials(new_url))
