"""Records `serve` alone: its database, its InfluxDB lines, and the notes of `send`."""

import shutil

import httpx

from tests.release.facts import bucket_facts, served_alerts, served_ships
from tests.release.site import running_site, settle
from tests.support.loopback import serving
from tests.support.processes import wait_until

_REFUSED = b"missing,vessel=yawl "  # so that the database holds points that were set aside


class Tap:
    """Stands before InfluxDB, to keep the lines that pass and to make an outage."""

    def __init__(self, url):
        self._url = url
        self.is_up = False
        self.lines = []

    def __call__(self, request):
        if not self.is_up:
            return 503, {"error": "down"}
        if _REFUSED in request.body:
            return 400, {"error": "partial write: field type conflict"}
        reply = httpx.request(
            request.method,
            self._url + request.path,
            params=request.query,
            content=request.body,
            headers={"Content-Type": request.headers.get("Content-Type", "text/plain")},
            timeout=60,
            trust_env=False,
        )
        if request.path == "/write" and reply.is_success:
            self.lines.append(request.body)
        version = {"X-Influxdb-Version": reply.headers["X-Influxdb-Version"]}
        return reply.status_code, reply.content, version


def record_serve(pin, folder, story):
    folder.mkdir()
    with running_site(folder / "before", story) as site:
        _store(pin, site)
    with running_site(folder / "after", story) as site:
        _reopen(pin, site)


def wait_for_all_but(running, *held_up):
    def is_done():
        waiting = running.health()["ships_waiting"]
        return not any(count for work, count in waiting.items() if work not in held_up)

    wait_until(is_done, "the work that can be done")


def _store(pin, site):
    bucket, tap = site.bucket("propwatch"), Tap(site.influxd.url)
    with serving(tap) as url:
        site.lead("influxdb", url)
        server = site.start("serve", "recorded", bucket=bucket)
        site.play(server, "opening")
        wait_for_all_but(server, "influxdb")
        site.play(server, "history")
        site.send("first", "recorded")
        wait_for_all_but(server, "influxdb")
        tap.is_up = True  # only now, so that each point is written once and none is deleted
        settle(server)
        lines = b"\n".join(tap.lines)
        assert bucket_facts(site.bucket("copy", lines)) == bucket_facts(bucket)

        tap.is_up, site.routes["all"].failing = False, True
        critical = len(site.routes["critical"].received)
        site.play(server, "outage")
        wait_until(lambda: len(site.routes["critical"].received) > critical, "the critical alert")
        wait_for_all_but(server, "influxdb", "alerts")
        server.stop()
    pin.write("influxdb/lines.txt.gz", lines)
    pin.write("serve/data/propwatch.sqlite", (site.folder / "data/propwatch.sqlite").read_bytes())
    shutil.copytree(site.folder / "sender", pin.folder / "send/to-serve")
    pin.save("serve/told.json", site.delivered())


def _reopen(pin, site):
    """What the release makes of its own files is what later versions must make of them."""
    site.restore(pin, "serve/data")
    site.restore(pin, "send/to-serve", "sender")
    bucket = site.bucket("propwatch", pin.read("influxdb/lines.txt.gz"))
    server = settle(site.start("serve", "later", bucket=bucket))

    def note(stage):
        seen = {"ships": served_ships(server), "delivered": site.delivered()}
        pin.save(f"serve/{stage}.json.gz", seen | {"points": bucket_facts(bucket)})

    note("reopened")
    pin.save("serve/alerts.json", served_alerts(server))
    site.play(server, "sequel")
    settle(server)
    note("sequel")
    site.send("corrected", "earlier")
    settle(server)
    note("resent")
