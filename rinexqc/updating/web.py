"""Downloads over HTTP, within limits of size and time."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property
from urllib.parse import urlsplit

import httpx

from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.version import VERSION

PAUSES_S = (1.0, 4.0)  # before each new attempt
SILENCE_S = 30.0
_LONGEST_PAUSE_S = 60  # that a server may ask for
_MOST_REDIRECTS = 8
_MOST_REFUSALS = 3  # in a row, by one host
_ABSENT = (404, 410)
_PASSING = (408, 429)  # and every 5xx


class UnreachableError(RefusalError):
    """Nothing more is asked of this server, or no time is left for any."""


class _PassingError(Exception):
    """A fault that another attempt may not meet."""

    def __init__(self, cause: str, pause_s: float = 0) -> None:
        super().__init__(cause)
        self.pause_s = min(pause_s, _LONGEST_PAUSE_S)


def host_of(address: str) -> str:
    return urlsplit(address).netloc.rpartition("@")[2]


def shown(address: str) -> str:
    """Without the password, since messages end up in logs."""
    return urlsplit(address)._replace(netloc=host_of(address)).geturl()


def require_safe_redirect(origin: httpx.URL, target: httpx.URL) -> None:
    if target.scheme not in ("https", origin.scheme):
        raise RefusalError(f"a redirect from {origin.scheme} to {target.scheme} is not followed")


class Web:
    """`deadline` is on the clock of `time.monotonic`."""

    def __init__(self, deadline: float, progress: Callable[[str], None]) -> None:
        self._deadline, self._progress = deadline, progress
        self._given_up: dict[str, str] = {}  # host: why
        self._refusals = Counter[str]()

    def get(self, address: str, most_bytes: int) -> bytes | None:
        """None if the server says that there is no such file. Raises RefusalError."""
        host, pauses_s = host_of(address), list(PAUSES_S)
        while host not in self._given_up:
            try:
                content = self._in_time(address, most_bytes)
            except _PassingError as error:
                if not pauses_s:
                    self._given_up[host] = f"{host} fails: {error}"
                    continue
                pause_s = min(max(pauses_s.pop(0), error.pause_s), self._left_s)
                self._progress(f"{host}: {error}; trying again in {pause_s:.0f} s")
                time.sleep(pause_s)
            except UnreachableError:
                raise
            except RefusalError as error:
                self._refusals[host] += 1
                if self._refusals[host] >= _MOST_REFUSALS:
                    self._given_up[host] = f"{host} keeps refusing: {error}"
                raise
            else:
                self._refusals[host] = 0
                return content
        raise UnreachableError(self._given_up[host])

    def close(self) -> None:
        if "_client" in vars(self):
            self._client.close()

    @property
    def _left_s(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    @cached_property
    def _client(self) -> httpx.Client:
        # Bodies are taken raw, so that only our own unpacking, which has a limit, expands them.
        headers = {"User-Agent": f"rinexqc/{VERSION}", "Accept-Encoding": "identity"}
        try:
            return httpx.Client(headers=headers, timeout=SILENCE_S)
        except (ValueError, ImportError, OSError, httpx.InvalidURL) as error:
            cause = "the environment's proxy or certificates cannot be used"
            raise UsageError(f"{cause} ({type(error).__name__})") from None

    def _in_time(self, address: str, most_bytes: int) -> bytes | None:
        """In a thread, since a socket's timeout bounds neither a look-up nor a trickle."""
        client, result = self._client, Future[bytes | None]()

        def attempt() -> None:
            try:
                result.set_result(self._download(client, address, most_bytes))
            except (httpx.UnsupportedProtocol, httpx.InvalidURL) as error:
                result.set_exception(RefusalError(f"no usable web address: {error}"))
            except httpx.HTTPError as error:
                result.set_exception(_PassingError(str(error) or type(error).__name__))
            except Exception as error:
                result.set_exception(error)

        if self._left_s:
            threading.Thread(target=attempt, daemon=True).start()
        try:
            return result.result(self._left_s)
        except TimeoutError:
            raise UnreachableError("the time is up; --timeout allows more") from None

    def _download(self, client: httpx.Client, address: str, most_bytes: int) -> bytes | None:
        request = client.build_request("GET", address)
        for _ in range(_MOST_REDIRECTS + 1):
            response = client.send(request, stream=True)
            try:
                if response.next_request is None:
                    return self._body(response, most_bytes)
                require_safe_redirect(request.url, response.next_request.url)
                request = response.next_request
            finally:
                response.close()
        raise RefusalError(f"more than {_MOST_REDIRECTS} redirects")

    def _body(self, response: httpx.Response, most_bytes: int) -> bytes | None:
        status = response.status_code
        answer = f"HTTP {status} {httpx.codes.get_reason_phrase(status)}".strip()
        if status in _ABSENT:
            return None
        if status in _PASSING or response.is_server_error:
            asked = response.headers.get("Retry-After", "")
            raise _PassingError(answer, float(asked) if asked.isdecimal() else 0)
        if status != 200:
            raise RefusalError(answer)
        content = bytearray()
        for chunk in response.iter_raw():
            content += chunk
            if len(content) > most_bytes:
                raise RefusalError(f"it has more than {most_bytes >> 20} MiB")
        return bytes(content)
