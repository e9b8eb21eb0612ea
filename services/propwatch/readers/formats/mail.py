"""E-mail, as .eml or saved as text. Nothing in a message is fetched or run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from email.errors import MessageError
from email.header import decode_header, make_header
from email.message import Message
from email.parser import BytesParser
from html.parser import HTMLParser

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.diagnostics import printable

_HEADERS = re.compile(rb"(?:From [^\n]*\n)?(?:[!-9;-~]+:[^\n]*\n(?:[ \t][^\n]*\n)*+)++")
_OF_MAIL = re.compile(rb"(?im)^(?:mime-version|content-type|message-id|return-path):")
_MOST_HEADER_CHARACTERS = 2000
_MOST_LINES_ABOVE = 2000
_ENVELOPE = re.compile(
    r"(?im)^[ \t>*]*+(?:from|de)\*?:(?:(?=.*@)|(?=.*\n[ \t>*]*+(?:sent|enviado))).*+\n"
    r"(?:[ \t>*]*+(?:sent|date|to|cc|subject|reply-to|importance|attachments"
    r"|enviado(?: el)?|fecha|para|asunto)\*?:.*+\n){1,8}"
    r"|^[ \t>]*+(?:On|El) .{5,200}(?:wrote|escribió):[ \t\r]*+$"
)
"""The lines that a mail program puts above a message that it quotes."""
_SUBJECT = re.compile(r"(?im)^[ \t>*]*+(?:subject|asunto)\*?:(.*)")
_QUOTE_MARKS = re.compile(r"(?m)^(?:[ \t]?>)++ ?")


@dataclass
class Mail:
    subjects: list[str] = field(default_factory=list)
    bodies: list[str] = field(default_factory=list)
    attachments: list[tuple[str, bytes]] = field(default_factory=list)
    """Each with its name."""


def is_mail(data: bytes) -> bool:
    headers = _HEADERS.match(data, 0, 200_000)
    return bool(headers and _OF_MAIL.search(headers[0]))


def read_mail(data: bytes, name: str) -> Mail:
    limits.check(name, len(data), limits.MAIL_BYTES, "bytes in an e-mail")
    # The parser tries each line against every boundary that it lies within.
    lines = data.count(b"\n") * (1 + len(re.findall(rb"(?i)boundary", data)) // 10)
    limits.check(name, lines, limits.MAIL_LINES, "lines in an e-mail")
    parts = max(len(re.findall(rb"(?i)\ncontent-type:", data)), data.count(b"\n--") // 20)
    limits.check(name, parts, limits.MAIL_PARTS, "parts in an e-mail")
    for header in re.finditer(rb"(?im)^content-[a-z-]+:(?:[^\n]|\n[ \t])*+", data):
        limits.check(name, len(header[0]), _MOST_HEADER_CHARACTERS, "characters in a header")
    mail = Mail()
    try:
        _collect(BytesParser().parsebytes(data), mail, name)
    except (MessageError, ValueError, LookupError, TypeError, RecursionError) as error:
        raise PropwatchError(
            f"{name}: this e-mail is damaged ({printable(str(error))}). Save it again, or save "
            "its text or its attachment."
        ) from None
    return mail


def _collect(part: Message, mail: Mail, name: str) -> None:
    if "subject" in part:
        mail.subjects.append(_decoded(part["subject"]))
    if part.is_multipart():
        inner = [each for each in part.get_payload() if isinstance(each, Message)]
        if part.get_content_subtype() == "alternative":  # HTML keeps a table's cells apart
            tables = [each for each in inner if b"<table" in _content(each).lower()]
            inner = (tables or [each for each in inner if _content(each).strip()] or inner)[:1]
        for each in inner:
            _collect(each, mail, name)
    elif part.get_filename() or part.get_content_type() not in ("text/plain", "text/html"):
        if part.get_content_maintype() != "image":
            mail.attachments.append((_decoded(part.get_filename() or "unnamed"), _content(part)))
    else:
        content = _content(part)
        limits.check(name, len(content), limits.FORM_BYTES, "bytes in an e-mail's text")
        text = _as_text(content, part.get_content_charset())
        mail.bodies.append(
            _without_markup(text, name) if part.get_content_subtype() == "html" else text
        )


def _content(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _as_text(content: bytes, charset: str | None) -> str:
    for encoding in (
        ("utf-8",) if charset in (None, "us-ascii", "idna", "punycode") else (charset, "utf-8")
    ):
        try:
            return content.decode(encoding)
        except (LookupError, ValueError):
            continue
    return content.decode("cp1252", "replace")


def _decoded(header: object) -> str:
    text = str(header)[:_MOST_HEADER_CHARACTERS]
    try:
        text = str(make_header(decode_header(text)))
    except (MessageError, ValueError, LookupError):
        text = text.replace("=?", "")
    return printable(" ".join(text.split()), 200)


def messages_in(text: str) -> Iterator[tuple[str, str]]:
    """The subject and text of a message, then of those that it quotes. Lines keep their numbers."""
    start, subject = 0, ""
    for count, envelope in enumerate([*_ENVELOPE.finditer(text), None]):
        end = envelope.start() if envelope and count < limits.MAIL_PARTS else len(text)
        own, above = text[start:end], "\n" * min(text.count("\n", 0, start), _MOST_LINES_ABOVE)
        if _QUOTE_MARKS.search(own):
            yield subject, above + re.sub(r"(?m)^[ \t]?>.*", "", own)
        yield subject, above + _QUOTE_MARKS.sub("", own)
        if not envelope or end == len(text):
            return
        start, named = envelope.end(), _SUBJECT.search(envelope[0])
        subject = printable(named[1], 200) if named else subject


class _Text(HTMLParser):
    """A line for each paragraph or table row, with tabs between the cells."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._hidden = self._in_cell = self._is_plain = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in ("style", "script", "title")
        self._is_plain |= tag == "pre"
        self._in_cell = tag in ("td", "th") or (self._in_cell and tag not in ("table", "tr"))
        if tag in ("br", "p", "div", "li", "tr", "table", "h1", "h2", "h3", "h4"):
            is_new_line = tag == "br" or (self.pieces and self.pieces[-1] != "\n")
            self.pieces.append(
                " " if self._in_cell and tag != "br" else "\n" if is_new_line else ""
            )

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag in ("td", "th", "table"):
            self._in_cell = False
            self.pieces.append("\n" if tag == "table" else "\t")

    def handle_data(self, data: str) -> None:
        if self._is_plain or (not self._hidden and (data.strip() or self._in_cell)):
            self.pieces.append(data if self._is_plain else re.sub(r"[ \t\r\n]+", " ", data))


def _without_markup(html: str, name: str) -> str:
    # An unclosed tag makes the parser scan all that follows, and again for each one after it.
    html = re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", html)
    html = re.sub(r"<[!?][^<>]*+>?", "", re.sub(r"<(?![^<>]*+>)", "&lt;", html))
    html = re.sub(r"<(/?[a-zA-Z0-9:]*+)[^<>]*+>", r"<\1>", html)
    limits.check(name, html.count("<"), 5 * limits.FORM_CELLS, "HTML tags")
    parser = _Text()
    parser.feed(html)
    parser.close()
    return "".join(parser.pieces).replace("\N{NO-BREAK SPACE}", " ")
