"""The pages that `serve` gives. Their templates are in report/templates/served."""

from fastapi import APIRouter

from propwatch.gateway.pages import api, fleet, ship

router = APIRouter()
router.include_router(api.router)
router.include_router(fleet.router)
router.include_router(ship.router)
