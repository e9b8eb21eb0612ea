"""A logger's own verdict on its figures, from columns such as Quality or Power status."""

import re

import numpy as np

from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.diagnostics import listed, quoted
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.headings.glossary import Column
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
    r"|(?!no|without|ok|good).*[\W_](bad|invalid|err(or)?|fault|fail(ed|ure)?)\b"
)
_YES, _NO = {"1", "true", "yes", "y"}, {"0", "false", "no", "n"}
_OPC_GOOD = range(192, 256)
_OPC_UA_NOT_GOOD = 2**30
_GOOD_UNDER = {
    "flag": ((0,), "0 was taken as good, and 1 or more as bad"),
    "qc": ((0, 1), "0 and 1 were taken as good, and 2 or more as bad"),
    "quality": ((1, 100), "1, 100 and 192 to 255 were taken as good, and 0 and the rest as bad"),
    "status": ((), "no number was taken as bad, as it may only say whether the engine runs"),
}
"""By a word of the heading, what is assumed of the numbers that makers use in opposite ways."""


def apply_flags(table: Table, quantities: dict[str, Floats]) -> None:
    """Blank the figures that are marked as bad, and flag those of the engine."""
    if "quality" not in table.choice.columns:
        return
    given = {quantity: ~np.isnan(values) for quantity, values in quantities.items()}
    for column in table.choice.columns["quality"]:
        texts, of_row = distinct(text_of(table.body.cells[column.index]))
        is_bad = _bad_texts(table, column, texts)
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


def _bad_texts(table: Table, column: Column, texts: list[str]) -> Mask:
    """By the profile, or else by the heading and each text alone: other rows have no say."""
    texts = [text.casefold() for text in texts]
    if good := {text.casefold() for text in table.settings.good_quality}:
        return np.array([bool(text) and text not in good for text in texts], bool)
    words = set(words_of(column.heading))
    codes = {text: int(text) for text in texts if re.fullmatch(r"[0-9]{1,12}", text)}
    bad = {text for text in texts if _BAD.match(text) or codes.get(text, 0) >= _OPC_UA_NOT_GOOD}
    unclear = {t: code for t, code in codes.items() if t not in bad and code not in _OPC_GOOD}
    if words & {"valid", "validity", "ok"}:
        bad |= _NO
    elif words & {"invalid", "bad", "error", "fault"}:
        bad |= _YES | set(unclear) - _NO
    else:
        key = next((word for word in _GOOD_UNDER if word in words), "quality")
        good_codes, assumed = _GOOD_UNDER[key]
        if good_codes:
            bad |= {"true" if key == "flag" else "false"}
            bad |= {text for text, code in unclear.items() if code not in good_codes}
        if unclear:
            table.note(
                f"under {quoted(column.heading)}, {assumed}; "
                "if that is wrong, list the good codes in [files] good_quality"
            )
    return np.array([text in bad for text in texts], bool)
