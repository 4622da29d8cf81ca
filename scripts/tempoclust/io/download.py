"""Fetch a file by its address and checksum, or take it from a mirror."""

import os
import re
import shutil
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from tempoclust import __version__
from tempoclust.errors import InputError, TempoclustError
from tempoclust.io.checksums import checksum
from tempoclust.io.writers import replacing

MIRROR_VARIABLE = "TEMPOCLUST_DATA"
WEB_MIRROR_VARIABLE = "TEMPOCLUST_DATA_URL"
RETRIES = 2
LONGEST_PAUSE = 120  # Seconds. If Retry-After asks for more, the user should know.
TIMEOUT = 30  # Seconds without a byte.


class ContentError(TempoclustError, ValueError):
    """A file is not what was asked for. The message is a clause that says how."""


class TransferError(TempoclustError):
    """A download failed for good. The message is a clause that says why."""


@dataclass(frozen=True)
class Download:
    """A file on the web, with its checksum."""

    name: str  # In the folder of downloads.
    url: str
    sha256: str
    mirror_name: str

    def at_hand(self, folder: Path) -> Path | None:
        """A copy that needs no network, not yet checked."""
        places = [folder / self.name]
        if mirror := os.environ.get(MIRROR_VARIABLE):
            places.insert(0, Path(mirror) / self.mirror_name)
        return next((place for place in places if place.is_file()), None)


def fetch(download: Download, folder: Path, target: Path, retries: int = RETRIES) -> None:
    """Copy the checked file to `target`. A file in `folder` is never replaced."""
    source = download.at_hand(folder) or _from_network(download, folder, retries)
    with replacing(target) as scratch:
        shutil.copyfile(source, scratch)
        if (actual := checksum(scratch)) != download.sha256:
            raise InputError(
                f"{source.absolute()}: its sha256 is {actual}, not {download.sha256}. "
                f"Replace it with the file at {download.url}"
            )


def _from_network(download: Download, folder: Path, retries: int) -> Path:
    if mirror := os.environ.get(MIRROR_VARIABLE):
        raise not_in_mirror(mirror, download.mirror_name, download.url)

    def check(path: Path) -> None:
        if checksum(path) != download.sha256:
            raise ContentError("what arrived does not have the expected checksum")

    url = on_web_mirror(download.mirror_name) or download.url
    try:
        with replacing(folder / download.name) as scratch:
            transfer(url, scratch, check, retries)
    except (TransferError, OSError) as error:
        raise InputError(
            f"{without_login(url)} could not be downloaded: {error}. "
            f"Get the file (sha256 {download.sha256}) by hand and save it as "
            f"{(folder / download.name).absolute()}"
        ) from error
    return folder / download.name


def not_in_mirror(mirror: str, name: str, url: str) -> InputError:
    """Return the error for a file that the mirror's folder lacks."""
    return InputError(
        f"{name} is not in {mirror}, and with {MIRROR_VARIABLE} set nothing is downloaded. "
        f"Unset it, or save {url} as {Path(mirror, name).absolute()}"
    )


def on_web_mirror(name: str) -> str | None:
    """Return a file's address on the web mirror, if one is set."""
    base = os.environ.get(WEB_MIRROR_VARIABLE)
    if base and not base.lower().startswith(("http://", "https://")):
        raise InputError(
            f"{WEB_MIRROR_VARIABLE} must start with http:// or https://. "
            f"Name a folder in {MIRROR_VARIABLE} instead."
        )
    return f"{base.rstrip('/')}/{name}" if base else None


def without_login(url: str) -> str:
    """Return an address that is fit for messages and records: without user name and password."""
    return re.sub(r"(?<=://)[^/]*@", "", url, count=1)


def transfer(
    url: str,
    target: Path,
    check: Callable[[Path], object],
    retries: int = RETRIES,
    final: Collection[int] = (),
) -> Mapping[str, str]:
    """Download to `target` until `check` raises no ContentError, and return the HTTP headers.

    A status in `final` is not tried again. After a TransferError, `target` holds rubbish.
    """
    import pooch
    from requests import RequestException

    responses: list[Any] = []  # pooch leaves a failed one open.
    downloader = pooch.HTTPDownloader(
        timeout=TIMEOUT,
        chunk_size=2**16,
        headers={"User-Agent": f"tempoclust/{__version__}"},  # Providers ask clients for a name.
        hooks={"response": lambda response, **_: responses.append(response)},
    )
    for attempt in count():
        try:
            downloader(url, str(target), None)
            check(target)
            return responses[-1].headers
        except (OSError, ValueError) as error:
            pause = _retry_after(error) or attempt + 1
            passing = isinstance(error, RequestException | ValueError) and not _is_tls(error)
            status = getattr(getattr(error, "response", None), "status_code", None)
            if attempt == retries or pause > LONGEST_PAUSE or not passing or status in final:
                raise TransferError(_cause(error)) from error
        finally:
            for response in responses:
                response.close()
        time.sleep(pause)
    raise AssertionError("The loop only ends by a return or an error.")


def _retry_after(error: Exception) -> float:
    """The seconds that the server asked us to wait, or 0."""
    from urllib3 import Retry
    from urllib3.exceptions import InvalidHeader

    response = getattr(error, "response", None)
    try:
        return 0 if response is None else Retry().get_retry_after(response.raw) or 0
    except InvalidHeader:
        return 0


def _is_tls(error: Exception) -> bool:
    from requests.exceptions import SSLError

    return isinstance(error, SSLError)


def _cause(error: Exception) -> str:
    from requests import exceptions

    if isinstance(error, exceptions.ProxyError) or (
        isinstance(error, exceptions.HTTPError) and error.response.status_code == 407
    ):
        return "the proxy refused, or could not be reached. Check HTTPS_PROXY and HTTP_PROXY"
    if _is_tls(error):
        if "CERTIFICATE_VERIFY_FAILED" not in str(error):
            return "no secure (TLS) connection could be agreed on"
        return (
            "the server's certificate is not trusted. If your network inspects https, name its "
            "certificate in REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, exceptions.HTTPError):
        pause = _retry_after(error)
        asked = f", and asked for a pause of {pause:,.0f} s" if pause else ""
        return f"the server answered {error.response.status_code} {error.response.reason}{asked}"
    if isinstance(error, exceptions.ChunkedEncodingError):
        return "the connection was cut"
    if isinstance(error, exceptions.ConnectionError | exceptions.Timeout):
        return "the server could not be reached, or stopped answering"
    return str(error)
