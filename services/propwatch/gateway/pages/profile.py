"""Adding a ship, and editing her profile."""

import asyncio
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from fastapi import HTTPException, Request, Response
from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.gateway import ingest
from propwatch.gateway.bodies import Form
from propwatch.gateway.lookup import VesselId, backend_of
from propwatch.gateway.pages.forms import (
    POSTS,
    READS,
    KnownShip,
    Sent,
    form_page,
    known_ship,
    new_router,
    one_at_a_time,
)
from propwatch.gateway.pages.served import go_to
from propwatch.live.messages import to_messages
from propwatch.processor import ProfileGiven
from propwatch.processor.events import VESSEL_ID_PATTERN
from propwatch.readers import read_profile
from propwatch.readers.headings.glossary import COLUMN_KEYS
from propwatch.report import boxes, profile_form
from propwatch.report.changes import between_profiles
from propwatch.report.columns import column_name
from propwatch.report.profile_form import FORM, given, shown
from propwatch_models.profile import VesselProfile

router = new_router()


@dataclass
class _Draft:
    typed: Any
    before: VesselProfile | None = None
    """The profile as it was when the form was opened."""
    profile: VesselProfile | None = None
    """What is to be saved, if anything."""
    errors: dict[str, str] = field(default_factory=dict)
    from_file: str = ""


@router.get("/add-ship", dependencies=READS)
async def add_ship_page(request: Request) -> Response:
    return await _page(request, _Draft(None))


@router.post("/add-ship", dependencies=POSTS)
async def add_ship(request: Request, form: Sent) -> Response:
    draft = await asyncio.to_thread(_read, form, None)
    vessel = form["id"] or _id_from(form["name"])
    if form["more"] or form.file is not None:
        return await _page(request, draft, form)
    async with one_at_a_time(vessel):
        await backend_of(request).ship(vessel)  # she may be known only to the workers
        taken = {own.lower(): own for own in await backend_of(request).profiles()}
        if not re.fullmatch(VESSEL_ID_PATTERN, vessel):
            draft.errors["id"] = (
                "Give an id such as ocean-star: at most 100 of A to Z, 0 to 9, - and _."
            )
        elif other := taken.get(vessel.lower()):
            draft.errors["id"] = f"There is already a ship with the id {other}. Give another."
            return await _page(request, draft, form, 409)
        elif draft.profile:
            await _save(request, vessel, draft.profile)
            return go_to(request, f"ships/{vessel}?done=added")
    return await _page(request, draft, form)


@router.get("/ships/{vessel}/profile", dependencies=READS)
async def profile_page(ship: KnownShip, request: Request) -> Response:
    return await _page(request, _Draft(shown(ship.profile), ship.profile))


@router.post("/ships/{vessel}/profile", dependencies=POSTS)
async def save_profile(vessel: VesselId, request: Request, form: Sent) -> Response:
    try:
        before = VesselProfile.model_validate_json(form["before"]) if form["before"] else None
    except ValidationError:
        raise HTTPException(422, "The form is out of date: open her profile again.") from None
    draft = await asyncio.to_thread(_read, form, before)
    async with one_at_a_time(vessel):
        held = (await known_ship(vessel, request)).profile
        if draft.profile and given(draft.profile) == given(held):
            return go_to(request, f"ships/{vessel}/profile?done=same")
        if draft.profile and given(held) == given(before):
            await _save(request, vessel, draft.profile)
            return go_to(request, f"ships/{vessel}/profile?done=saved")
    if draft.profile is None:
        return await _page(request, draft, form)
    both = _Draft(boxes.merged(shown(before), draft.typed, shown(held)), held)
    theirs = list(between_profiles(given(before), given(held)))
    return await _page(request, both, form, 409, theirs=theirs)


def _read(form: Form, before: VesselProfile | None) -> _Draft:
    """A file only fills the form in, so that it is seen before it is saved."""
    draft = _Draft(boxes.typed_in(FORM, form.boxes), before)
    if form.file is not None:
        try:
            draft.typed = shown(read_profile(form.file, name=form.file_name))
            draft.from_file = form.file_name
        except PropwatchError as error:
            draft.errors["file"] = str(error)
    elif form["more"] == "file":
        draft.errors["file"] = "Choose a file first."
    elif not form["more"]:
        draft.profile, draft.errors = profile_form.check(draft.typed, before)
    return draft


def _id_from(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", plain.lower()))[:100]


async def _save(request: Request, vessel: str, profile: VesselProfile) -> None:
    revision = backend_of(request).revisions.next()
    event = ProfileGiven(vessel=vessel, revision=revision, profile=profile)
    list(to_messages(event))  # refuses one that is too large
    await ingest.accept(request, vessel, [event])


async def _page(
    request: Request, draft: _Draft, form: Form | None = None, status: int = 0, **context: Any
) -> Response:
    before = draft.before
    return await form_page(
        request,
        "served/profile.html",
        status or (422 if draft.errors else 200),
        name=before and before.name,
        before=before.model_dump_json(exclude_defaults=True) if before else "",
        from_file=draft.from_file,
        new_id=form["id"] if form else "",
        more=form["more"] if form else "",
        figures={key: column_name(key) for key in COLUMN_KEYS},
        **profile_form.form_context(draft.typed, draft.errors) | context,
    )
