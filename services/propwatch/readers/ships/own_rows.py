"""One ship's rows, from a file that may hold other ships' too."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import as_toml, listed, quoted
from propwatch.readers.records.opening import Opened
from propwatch.readers.ships.labels import Split, splits_of
from propwatch.readers.ships.register import Register, names_nothing, plain_name
from propwatch.readers.ships.series import Series
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S, Mask
from propwatch_models.wording.phrases import counted

_FEW_ROWS_SHARE = 0.02
_LEAST_LIKENESS = 0.8
_BARE_NAME = re.compile(r"(?:[^\W\d]+[ ./-]*){1,3}+")
_ROWS_TO_SEE_TURNS = (6, 2000)


def keep_own_rows(
    tables: Sequence[Opened], name: str, vessel: str | None, profile: VesselProfile | None
) -> tuple[list[Opened], str | None]:
    """Also gives what the file calls the ship.

    Raises PropwatchError if there are several ships and none can be told to be this one.
    """
    rows = _Rows(tables, name, profile)
    for split in splits_of(tables, name, Register({vessel or "": profile})):
        rows.divide(split)
    kept = rows.kept()
    _refuse_unlabelled_turns(kept[0])
    return kept, rows.ship_name


def how_to_name(name: str) -> str:
    return f"put other_names = [{as_toml([name])}] at the top of the profile"


def _refuse_unlabelled_turns(opened: Opened) -> None:
    least, most = _ROWS_TO_SEE_TURNS
    if len(opened.table.rows) >= least and Series.of([opened], most).alternate():
        raise opened.table.rows.error(
            "the rows take turns between two propeller curves for the same hours, as if they were "
            "two ships' or two shafts'. Give each ship a file of its own, or a column for her name."
        )


class _Rows:
    """The rows of all sheets, end to end."""

    def __init__(self, tables: Sequence[Opened], name: str, profile: VesselProfile | None) -> None:
        self._tables, self._name, self._profile = tables, name, profile
        self._edges = np.cumsum([0, *(len(opened.table.rows) for opened in tables)])
        self._left_out: list[Mask] = []
        self._set_aside: list[tuple[Mask, str]] = []
        self._notes: list[str] = []
        self._has_one_imo = False
        self.ship_name: str | None = None

    @cached_property
    def _series(self) -> Series:
        return Series.of(self._tables)

    @cached_property
    def _open(self) -> Mask:
        """The rows that may still be hers. A damaged one is set aside whoever's it is."""
        timed = [~np.isnan(opened.stamps.local_s) for opened in self._tables]
        for rows, opened in zip(timed, self._tables, strict=True):
            for damaged in opened.table.body.damaged.values():
                rows &= ~damaged
        return np.concatenate(timed)

    def divide(self, split: Split) -> None:
        """A column that is not headed as the ship's counts only if it makes rival series."""
        labelled = self._open & (split.of_row >= 0)
        counts = np.bincount(split.of_row[labelled], minlength=1)
        if not counts.any():
            return
        named = np.unique(split.of_row[labelled & split.names_her]).tolist()
        hers = named or [int(counts.argmax())]
        own = np.isin(split.of_row, hers) & labelled
        rows_of = {
            n: labelled & (split.of_row == n)
            for n in np.flatnonzero(counts).tolist()
            if n not in hers
        }
        rivals = [n for n, rows in rows_of.items() if self._series.are_rivals(own, rows)]
        if not (split.kind or (rivals and not named)):
            suspects = (n for n in rows_of if named and self._is_anothers_title(split, own, n))
            rows_of = {number: rows_of[number] for number in {*rivals, *suspects}}
            if not rows_of:
                return
        usual = split.names[hers[0]]
        others = [
            number
            for number, rows in rows_of.items()
            if number in rivals or not self._is_hers(split, own, usual, rows, split.names[number])
        ]
        most_strays = max(1, _FEW_ROWS_SHARE * own.sum()) if split.kind and own.sum() > 2 else 0
        if not named and counts[others].sum() > most_strays:
            raise self._several(split, [split.names[n] for n in np.flatnonzero(counts).tolist()])
        if not named and self.ship_name is None:
            self._assume(split, usual)
        self.ship_name = self.ship_name or usual
        self._has_one_imo |= split.kind == "imo" and bool(own[self._open].all())
        self._leave_out(split, others, rivals)

    def _is_anothers_title(self, split: Split, own: Mask, number: int) -> bool:
        """Beside a title that names her: a bare name, or one over figures that are not hers."""
        title, rows, time_s = split.names[number], split.of_row == number, self._series.time_s
        if names_nothing(title):
            return False
        is_bare = all(_BARE_NAME.fullmatch(t) for t in (title, split.names[split.of_row[own][0]]))
        shares_times = np.isin(time_s[rows], time_s[own]).mean() >= 0.5
        return bool(is_bare or shares_times or not self._series.run_alike(own, rows))

    def _is_hers(self, split: Split, own: Mask, usual: str, rows: Mask, name: str) -> bool:
        """A slip of the pen; or another name in another period, on the same propeller curve."""
        time_s, own_s = self._series.time_s[rows], self._series.time_s[own]
        if split.kind in (None, "imo") or np.isin(time_s // DAY_S, own_s // DAY_S).mean() > 0.5:
            return False
        likeness = SequenceMatcher(None, plain_name(name), plain_name(usual)).ratio()
        is_slip = (
            len(time_s) <= max(1, _FEW_ROWS_SHARE * len(own_s)) and likeness >= _LEAST_LIKENESS
        )
        follows = len(time_s) > 1 and (time_s.min() > own_s.max() or time_s.max() < own_s.min())
        if not (is_slip or self._has_one_imo or (follows and self._series.run_alike(own, rows))):
            return False
        self._notes.append(
            f"{split.where} also has {quoted(name)}, which was taken as the same ship as "
            f"{quoted(usual)}, {'misspelt' if is_slip else 'renamed'}"
        )
        return True

    def _assume(self, split: Split, name: str) -> None:
        """The file has one ship, and the profile does not call her so."""
        kind = split.kind or "name"
        if not (own := getattr(self._profile, kind, None)):
            return
        text = f"{split.where} has {quoted(name)}, and this ship's {kind} is {quoted(own)}"
        fix = "correct her imo" if kind == "imo" else how_to_name(name)
        # A fleet's tables may use any name for a ship, but a single report is easily misfiled.
        if kind != "name" or any(opened.is_form for opened in self._tables):
            raise PropwatchError(
                f"{self._name}: {text}. If it is another ship's file, move it. If not, {fix}."
            )
        self._notes.append(f"{text}; they were taken as the same ship. If they are, {fix}")

    def _several(self, split: Split, names: Sequence[str]) -> PropwatchError:
        how = "several ships are named" if split.kind else "there seem to be several ships"
        return PropwatchError(
            f"{self._name}: by {split.where}, {how}, {len(names)} in all: {listed(names)}. To read "
            "this ship's rows, give the profile her name, imo, mmsi, call_sign or other_names as "
            f"the file has it. If they are all one ship, set [files] {split.setting}."
        )

    def _leave_out(self, split: Split, others: Sequence[int], rivals: Sequence[int]) -> None:
        """Rows that could be hers after all are set aside, which is told more loudly."""
        if not others:
            return
        if rivals:
            self._left_out.append(np.isin(split.of_row, rivals))
            self._notes.append(
                f"{counted(int(self._left_out[-1].sum()), 'row')} of other ships left out, by "
                f"{split.where}: {listed(split.names[n] for n in rivals)}"
            )
        for name, number in ((split.names[n], n) for n in others if n not in rivals):
            fix = "" if split.kind == "imo" else f"; if it is, {how_to_name(name)}"
            why = f"by {split.where}, {quoted(name)} is not this ship{fix}"
            self._set_aside.append((split.of_row == number, why))
        unnamed = (split.of_row < 0) & ~split.names_her & self._open & bool(split.kind)
        self._set_aside.append(
            (unnamed, f"there are several ships, and none is named in {split.where}")
        )
        self._open[unnamed | np.isin(split.of_row, others)] = False

    def kept(self) -> list[Opened]:
        kept = []
        for opened, start, end in zip(self._tables, self._edges, self._edges[1:], strict=False):
            own = ~np.logical_or.reduce(
                [np.zeros(end - start, np.bool_), *(rows[start:end] for rows in self._left_out)]
            )
            if own.any() or not len(own):
                kept.append(opened if own.all() else opened.take(own))
                kept[-1].table.rows.notes += self._notes
                for rows, why in self._set_aside:
                    kept[-1].table.rows.refuse(rows[start:end][own], why)
        return kept
