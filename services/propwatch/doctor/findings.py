"""What a check reports."""

from collections.abc import Iterable
from dataclasses import dataclass

from propwatch.errors import PropwatchError


@dataclass(frozen=True)
class Finding:
    ok: bool
    """False if propwatch cannot work properly until this is mended."""
    text: str
    fix: str = ""


def until_error(check: Iterable[Finding]) -> list[Finding]:
    """A check's findings. An error ends the check, and becomes its last finding."""
    findings = []
    try:
        for finding in check:
            findings.append(finding)
    except PropwatchError as error:
        findings.append(Finding(False, str(error)))
    return findings
