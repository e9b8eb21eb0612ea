"""Why a delivery failed, and whether it is worth trying again.

Apprise tells this only in its log, whose text can quote a URL and its secrets. So a reason is made
of nothing but our own words and the status code.
"""

import re
import smtplib
import ssl
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from http.client import responses
from traceback import walk_tb

import requests
from urllib3.exceptions import ReadTimeoutError

_HTTP_STATUS = re.compile(r"\berror=([1-5]\d\d)\b")
_HTTP_FOR_NOW = (401, 407, 408, 425, 429)
"""A refused login is no fault of the message, which goes out once the route is mended."""
_SMTP_LOGIN = (530, 534, 535, 538)


class Prospect(IntEnum):
    """Of several recipients' failures, the highest decides."""

    REFUSED = 0
    RETRY = 1
    UNANSWERED = 2
    """The message was sent, and may well have arrived."""


@dataclass(frozen=True)
class Failure:
    prospect: Prospect
    reason: str

    @classmethod
    def of_all(cls, failures: Sequence["Failure"]) -> "Failure":
        if not failures:
            return cls(Prospect.RETRY, "the service did not take it, and gave no known reason")
        reasons = dict.fromkeys(failure.reason for failure in failures)
        return cls(max(failure.prospect for failure in failures), "; ".join(reasons))


_UNANSWERED = Failure(Prospect.UNANSWERED, "no answer came in time, though it may have arrived")


def failures_in(log_line: str, error: BaseException | None) -> Iterator[Failure]:
    """`error` is the exception that apprise was handling as it logged the line."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        for address, (code, _) in error.recipients.items():
            yield _smtp(code, f"the address {address}")
    elif isinstance(error, smtplib.SMTPSenderRefused | smtplib.SMTPDataError):
        part = "the message" if isinstance(error, smtplib.SMTPDataError) else "the sender"
        yield _smtp(error.smtp_code, part)
    elif isinstance(error, smtplib.SMTPResponseException):
        part = "login" if isinstance(error, smtplib.SMTPAuthenticationError) else "connection"
        yield Failure(Prospect.RETRY, _smtp(error.smtp_code, f"the {part}").reason)
    elif isinstance(error, OSError):  # which all errors of requests and smtplib are
        yield _connection(error)
    elif status := _HTTP_STATUS.search(log_line):
        code = int(status[1])
        for_good = 400 <= code < 500 and code not in _HTTP_FOR_NOW
        reason = f"it answered HTTP {code} {responses.get(code, '')}".strip()
        yield Failure(Prospect.REFUSED if for_good else Prospect.RETRY, reason)


def _smtp(code: int, what: str) -> Failure:
    """RFC 5321, section 4.2.1: a code of 5xx is for good, and one of 4xx for now."""
    for_good = code >= 500 and code not in _SMTP_LOGIN
    reason = f"the mail server refused {what} (SMTP {code})"
    return Failure(Prospect.REFUSED if for_good else Prospect.RETRY, reason)


def _connection(error: OSError) -> Failure:
    causes = list(_causes(error))
    sent_mail = any(frame.f_code.co_name == "data" for frame, _ in walk_tb(error.__traceback__))
    timed_out = any(isinstance(cause, TimeoutError | requests.Timeout) for cause in causes)
    if any(isinstance(cause, ssl.SSLError) for cause in causes):
        return Failure(Prospect.RETRY, "no secure connection could be made: check its certificate")
    if (sent_mail and timed_out) or any(isinstance(cause, ReadTimeoutError) for cause in causes):
        return _UNANSWERED
    system_says = next((c.strerror for c in causes if isinstance(c, OSError) and c.errno), None)
    cause = "timed out" if timed_out else system_says or type(error).__name__
    return Failure(Prospect.RETRY, f"the connection failed ({cause})")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__context__
