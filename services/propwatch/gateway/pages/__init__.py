"""The pages that `serve` gives. Their templates are in report/templates/served."""

from fastapi import APIRouter

from propwatch.gateway.pages import (
    api,
    downloads,
    fleet,
    history,
    incidents,
    jobs,
    profile,
    remove,
    reports,
    ship,
    upload,
)

router = APIRouter()
router.include_router(api.router)
router.include_router(fleet.router)
router.include_router(incidents.router)
router.include_router(ship.router)
router.include_router(downloads.router)
router.include_router(history.router)
router.include_router(jobs.router)
router.include_router(profile.router)
router.include_router(remove.router)
router.include_router(reports.router)
router.include_router(upload.router)
