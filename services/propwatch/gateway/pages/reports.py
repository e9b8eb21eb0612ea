"""A ship's noon reports, and withdrawing one of them or a span of her logger's data."""

import asyncio
import datetime
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from fastapi import HTTPException, Query, Request, Response

from propwatch.gateway import ingest
from propwatch.gateway.lookup import analysis_of, backend_of
from propwatch.gateway.pages.forms import (
    POSTS,
    READS,
    Known,
    KnownShip,
    PageNumber,
    Sent,
    form_page,
    new_router,
    paged,
    store_of,
)
from propwatch.gateway.pages.served import go_to
from propwatch.processor import AssessmentAsked, Withdrawn
from propwatch.processor.events import RecordKind
from propwatch.processor.store import PERIOD_S, VesselStore
from propwatch.report import columns, labels
from propwatch_models.assessment import Analysis
from propwatch_models.observations.table import Use
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S, Readings
from propwatch_models.units import DAY_S, to_datetime, to_time_s

router = new_router("/ships/{vessel}/reports")

_NO_REPORT = "She has no report of that time. It may have been withdrawn already."


@router.get("", dependencies=READS)
async def reports_page(ship: KnownShip, request: Request, number: PageNumber = 1) -> Response:
    return await _page(request, ship, number)


@router.get("/withdraw", dependencies=READS)
async def withdraw_report_page(
    ship: KnownShip, request: Request, time_s: Annotated[str, Query(alias="time")] = ""
) -> Response:
    report = await _report(request, ship, time_s)
    headings, [cells] = columns.as_table(report)
    figures = list(zip(headings, cells, strict=True))
    return await form_page(
        request, "served/withdraw.html", ship=ship, figures=figures, time_s=report.time_s[0]
    )


@router.post("/withdraw", dependencies=POSTS)
async def withdraw_report(ship: KnownShip, request: Request, form: Sent) -> Response:
    time_s = int((await _report(request, ship, form["time"])).time_s[0])
    await _withdraw(request, ship, "noon", time_s, time_s + 1)
    return go_to(request, f"ships/{ship.id}/reports?done=withdrawn")


@router.post("/logger", dependencies=POSTS)
async def withdraw_samples(ship: KnownShip, request: Request, form: Sent) -> Response:
    """It says how many samples would go, and withdraws them when that is confirmed."""
    start_s, end_s = times_s = [_time_s(form[name]) for name in ("start", "end")]
    errors = {
        name: "Give a date and a time."
        for name, time_s in zip(("start", "end"), times_s, strict=True)
        if time_s is None
    }
    if start_s is not None and end_s is not None:
        store = await asyncio.to_thread(store_of, backend_of(request), ship)
        if start_s >= end_s:
            errors["end"] = "The end must be later than the start."
        elif not (count := await asyncio.to_thread(_count_samples, store, start_s, end_s)):
            errors["start"] = "She has no logger data between these times."
        elif form["confirmed"]:
            await _withdraw(request, ship, "telemetry", start_s, end_s)
            return go_to(request, f"ships/{ship.id}/reports?done=span")
        else:
            span = to_datetime(start_s), to_datetime(end_s)
            return await form_page(
                request, "served/withdraw.html", ship=ship, span=span, count=count
            )
    return await _page(request, ship, 1, 422, errors=errors, typed=form.boxes)


async def _withdraw(
    request: Request, ship: Known, kind: RecordKind, start_s: int, end_s: int
) -> None:
    revision = backend_of(request).revisions.next()
    event = Withdrawn(vessel=ship.id, revision=revision, kind=kind, start_s=start_s, end_s=end_s)
    await ingest.accept(request, ship.id, [event, AssessmentAsked(vessel=ship.id)])


def _time_s(text: str) -> int | None:
    try:
        moment = datetime.datetime.fromisoformat(text)
        time_s = to_time_s(moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC))
    except (ValueError, OverflowError):
        return None
    return max(EARLIEST_TIME_S, min(time_s, LATEST_TIME_S))


def _count_samples(store: VesselStore, start_s: int, end_s: int) -> int:
    days_s = (
        day_s
        for period in store.periods("telemetry")
        for day_s in range(period * PERIOD_S, (period + 1) * PERIOD_S, DAY_S)
    )
    spans = ((max(day_s, start_s), min(day_s + DAY_S, end_s)) for day_s in days_s)
    return sum(len(store.readings("telemetry", *span)) for span in spans if span[0] < span[1])


async def _reports(request: Request, ship: Known) -> tuple[Readings, bool]:
    """Newest first; and whether she has ever sent logger data."""

    def read() -> tuple[Readings, bool]:
        store = store_of(backend_of(request), ship)
        starts_s = (period * PERIOD_S for period in store.periods("noon"))
        held = Readings.concatenate([store.readings("noon", s, s + PERIOD_S) for s in starts_s])
        return held.take(slice(None, None, -1)), bool(store.periods("telemetry"))

    return await asyncio.to_thread(read)


async def _report(request: Request, ship: Known, time_s: str) -> Readings:
    reports, _ = await _reports(request, ship)
    report = reports.take(reports.time_s.astype(str) == time_s[:20])
    if not len(report):
        raise HTTPException(404, _NO_REPORT)
    return report


def _uses(analysis: Analysis) -> Mapping[int, str]:
    """What became of each report, by its time."""
    reports = analysis.observations.take(~analysis.observations.from_telemetry)
    fitted = {}
    if analysis.trend:
        points = analysis.trend.points
        fates = np.where(points.outlier, "outlier", "used").tolist()
        fitted = dict(zip(points.time_s.tolist(), fates, strict=True))
    unfitted = "not_comparable" if analysis.trend else "no_trend_yet"
    return {
        time_s: Use(use).name.lower() if use else fitted.get(time_s, unfitted)
        for time_s, use in zip(reports.time_s.tolist(), reports.use.tolist(), strict=True)
    }


async def _page(
    request: Request, ship: Known, number: int, status: int = 200, **context: Any
) -> Response:
    reports, has_logger = await _reports(request, ship)
    uses: Mapping[int, str] = {}
    if ship.stored and ship.profile and len(reports):
        with suppress(HTTPException):  # a wrong report may be why she cannot be assessed
            uses = _uses(await analysis_of(backend_of(request), ship.stored))
    pages = paged(len(reports), number)
    listed = reports.take(pages["rows"])
    headings, rows = columns.as_table(listed)
    return await form_page(
        request,
        "served/reports.html",
        status,
        ship=ship,
        count=len(reports),
        uses=uses,
        has_logger=has_logger,
        headings=headings,
        rows=list(zip(listed.time_s.tolist(), rows, strict=True)),
        pages=pages,
        labels=labels,
        **{"typed": {}} | context,
    )
