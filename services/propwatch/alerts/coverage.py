"""When the logger showed what the engine was doing. Only that time can show an overload's end."""

from typing import Self

import numpy as np

from propwatch.alerts.alert import Stored
from propwatch.processor import Observed
from propwatch.processor.derive import Span, merge_spans
from propwatch_models.engine.limits import engine_limits
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.observations.table import Observations, Use
from propwatch_models.units import HOUR_S, Mask

Spans = tuple[Span, ...]

_MOST_SPANS = 100
_AT_LIMIT = 0.97
"""A mean load above this share of the limit will pass it again in the next squall. Assumed."""


class Coverage(Stored):
    """The newest spans of time in which each channel could be used."""

    rpm: Spans = ()
    power: Spans = ()
    eased: Spans = ()
    """The load was well inside its limit."""

    def updated(self, observed: Observed) -> Self:
        if observed.period != "block":
            return self
        blocks, engine = observed.observations, observed.profile.engine
        allowed_kw = engine.mcr_kw * engine_limits(engine).continuous(
            blocks.rpm / engine.rated_shaft_rpm
        )
        at_limit = (blocks.use != Use.STOPPED) & (blocks.engine_power_kw > _AT_LIMIT * allowed_kw)
        return type(self)(
            rpm=_replaced(self.rpm, observed, ~np.isnan(blocks.rpm)),
            power=_replaced(self.power, observed, shows_load(blocks)),
            eased=_replaced(self.eased, observed, shows_load(blocks) & ~at_limit),
        )

    def begun_by(self, time_s: float) -> Self:
        """Without stray samples ahead of the clock. An unbroken run that passes it is believed."""
        return type(self)(
            **{name: [span for span in spans if span[0] <= time_s] for name, spans in self}
        )


def shows_load(rows: Observations) -> Mask:
    """The rows that can be judged against the load limit. A stopped engine needs no power."""
    stopped: Mask = rows.use == Use.STOPPED
    possible: Mask = rows.use != Use.IMPOSSIBLE
    return stopped | (possible & ~np.isnan(rows.rpm + rows.engine_power_kw))


def covered_s(spans: Spans, start_s: int, end_s: int) -> int:
    return sum(max(min(last_s, end_s) - max(first_s, start_s), 0) for first_s, last_s in spans)


def covered_until_s(spans: Spans) -> int:
    return spans[-1][1] if spans else 0


def _replaced(spans: Spans, observed: Observed, usable: Mask) -> Spans:
    """A slow logger's block stands for the interval before it, never for time yet to come."""
    blocks = observed.observations
    end_s = blocks.time_s[usable] + BLOCK_S
    start_s = end_s - np.round(HOUR_S * (blocks.hours + blocks.hours_stopped)[usable]).astype(
        np.int64
    )
    pieces = [
        *((first_s, min(last_s, observed.start_s)) for first_s, last_s in spans),
        *((max(first_s, observed.end_s), last_s) for first_s, last_s in spans),
        *zip(start_s.tolist(), end_s.tolist(), strict=True),
    ]
    return tuple(merge_spans(span for span in pieces if span[0] < span[1])[-_MOST_SPANS:])
