"""A logger's own verdict on its figures, from columns such as Quality or Power status."""

import re

import numpy as np

from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.diagnostics import listed, quoted
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.headings.choice import Column
from propwatch.readers.headings.words import words_of
from propwatch.readers.records.table import Table
from propwatch_models.units import Floats, Mask

_FLAG_OF = {
    **dict.fromkeys(("rpm", "revolutions"), "rpm_flagged"),
    **dict.fromkeys(("power_kw", "torque_knm", "energy_kwh"), "power_flagged"),
}
_BAD = re.compile(
    r"bad|uncertain|invalid|not ?(valid|ok|connected)|nok|err|fault|fail|suspect|questionable|stale"
    r"|doubtful|substituted|comm\w* ?(fail|err|lost)|offline|timeout|mal[oa]$|[bvu]$"
)
_YES, _NO = {"1", "true", "yes", "y"}, {"0", "false", "no", "n"}
_OPC_GOOD = range(192, 256)
_OPC_UA_NOT_GOOD = 2**30


def apply_flags(table: Table, quantities: dict[str, Floats]) -> None:
    """Blank the figures that are marked as bad, and flag those of the engine."""
    given = {quantity: ~np.isnan(values) for quantity, values in quantities.items()}
    for column in table.choice.columns.get("quality", ()):
        texts, of_row = distinct(text_of(table.body.cells[column.index]))
        is_bad = _bad_texts(table, column, texts, np.bincount(of_row, minlength=len(texts)))
        bad, marked = is_bad[of_row], np.array([bool(text) for text in texts], bool)[of_row]
        table.rows.remark(
            bad,
            f"figures with {listed(np.array(texts)[is_bad], 4)} under {quoted(column.heading)} "
            "were left out",
        )
        nothing = ~np.any(list(given.values()), axis=0)
        for quantity in [q for q in given if column.meaning.about in (None, q)]:
            rows = marked & (given[quantity] | nothing | (column.meaning.about == quantity))
            quantities[quantity] = np.where(rows & bad, np.nan, quantities[quantity])
            if flag := _FLAG_OF.get(quantity):
                quantities[flag] = np.fmax(
                    quantities.get(flag, np.nan), np.where(rows, bad, np.nan)
                )


def _bad_texts(table: Table, column: Column, texts: list[str], counts: np.ndarray) -> Mask:
    """By the profile, by the words, by OPC's numbers, or else by the heading's sense."""
    texts = [text.casefold() for text in texts]
    if good := {text.casefold() for text in table.settings.good_quality}:
        return np.array([bool(text) and text not in good for text in texts], bool)
    words = set(words_of(column.heading))
    codes = {text: int(text) for text in texts if re.fullmatch(r"[0-9]{1,12}", text)}
    bad = {text for text in texts if _BAD.match(text)}
    if any(code in _OPC_GOOD for code in codes.values()):
        bad |= {text for text, code in codes.items() if code not in _OPC_GOOD}
    elif any(code >= _OPC_UA_NOT_GOOD for code in codes.values()):
        bad |= {text for text, code in codes.items() if code >= _OPC_UA_NOT_GOOD}
    elif words & {"valid", "validity", "ok"}:
        bad |= _NO
    elif words & {"invalid", "bad", "error", "fault"}:
        bad |= _YES | set(codes) - _NO
    elif "status" not in words:  # a status of 0 may only mean that the engine is stopped
        bad |= {"false"}
        if len(codes) > 1:
            usual = max(codes, key=lambda text: counts[texts.index(text)])
            bad |= set(codes) - {usual}
            table.note(
                f"{usual}, the commonest code under {quoted(column.heading)}, was taken as good; "
                "if that is wrong, list the good codes in [files] good_quality"
            )
    return np.array([text in bad for text in texts], bool)
