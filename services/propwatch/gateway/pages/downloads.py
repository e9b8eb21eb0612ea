"""A ship's report and her propeller study, as single files to print or to mail."""

import asyncio

from fastapi import Request, Response

from propwatch.fleet import VesselAnalysis
from propwatch.gateway.lookup import analysis_of, backend_of
from propwatch.gateway.pages.forms import READS, Known, KnownShip, form_page, new_router
from propwatch.gateway.queries import download
from propwatch.report.ship_page import render_ship
from propwatch.report.study_case import GAINS_PCT, build_case
from propwatch.report.study_page import render_study

router = new_router("/ships/{vessel}")


@router.get("/report.html", dependencies=READS)
async def report_file(ship: KnownShip, request: Request) -> Response:
    if not (ship.stored and ship.profile):
        return await form_page(request, "served/new_ship.html", 404, ship=ship)
    analysed = VesselAnalysis(await analysis_of(backend_of(request), ship.stored))
    return _file(await asyncio.to_thread(render_ship, analysed), f"{ship.id}.html")


@router.get("/study", dependencies=READS)
async def study_page(ship: KnownShip, request: Request, gain_pct: str = "") -> Response:
    return await _study(request, ship, gain_pct.strip(), as_file=False)


@router.get("/study.html", dependencies=READS)
async def study_file(ship: KnownShip, request: Request, gain_pct: str = "") -> Response:
    """Where there is no study to give, it answers with the page that says why."""
    return await _study(request, ship, gain_pct.strip(), as_file=True)


async def _study(request: Request, ship: Known, typed: str, *, as_file: bool) -> Response:
    if not (ship.stored and ship.profile):
        return await form_page(request, "served/new_ship.html", 404, ship=ship)
    gain_pct, errors = _gain_pct(typed), {}
    if typed and gain_pct is None:
        errors["gain_pct"] = "Give the gain in rpm as a number from {} to {}.".format(*GAINS_PCT)
    analysis = await analysis_of(backend_of(request), ship.stored)
    case = await asyncio.to_thread(build_case, analysis, gain_pct)
    is_made = not errors and bool(case.study.options or case.study.pitch)
    if is_made and as_file:
        return _file(await asyncio.to_thread(render_study, case), f"study-{ship.id}.html")
    return await form_page(
        request,
        "served/study.html",
        422 if errors or as_file else 200,
        ship=ship,
        case=case,
        is_made=is_made,
        typed=typed,
        errors=errors,
    )


def _gain_pct(typed: str) -> float | None:
    try:
        gain_pct = float(typed)
    except ValueError:
        return None
    return gain_pct if GAINS_PCT[0] <= gain_pct <= GAINS_PCT[1] else None


def _file(html: str, name: str) -> Response:
    return download(html.encode(errors="replace"), name, "text/html")
