"""Records `serve` and `worker` on a real broker: every topic, and the notes of `send`."""

import shutil

from tests.release import topics
from tests.release.facts import bucket_facts
from tests.release.record.serve import wait_for_all_but
from tests.release.site import running_site, settle
from tests.support.processes import wait_until

_GARBAGE = {"partition": 0, "key": "tug", "headers": {}, "value": "not an event"}


def record_kafka(pin, folder, story):
    with running_site(folder, story) as site:
        _store(pin, site)
        _reopen(pin, site)


def _store(pin, site):
    kafka = site.kafka
    gateway = site.start("serve", "recorded", data="gateway", kafka=True)
    worker = site.start("worker", "recorded", kafka=True)

    def play(act, *held_up):
        # One step at a time, since an overload withdrawn in the same batch would raise nothing.
        for step in site.story["acts"][act]:
            site.request(gateway, *step)
            wait_until(lambda: kafka.backlog() == 0, "the worker to catch up")
        wait_for_all_but(worker, *held_up)

    play("opening")
    site.send("first", "recorded", kafka=True)
    topics.put(kafka, topics.EVENTS, [_GARBAGE])
    play("history")
    site.routes["all"].failing = True
    play("outage", "alerts")
    worker.stop()
    site.play(gateway, "sequel")  # these wait in the topic for the next version
    topics.put(kafka, topics.EVENTS, [_GARBAGE])

    described = topics.describe(kafka)
    pin.save("kafka/topics.json", described)
    pin.save("kafka/records.json.gz", {name: topics.records(kafka, name) for name in described})
    offsets = topics.committed(kafka, described[topics.EVENTS]["partitions"])
    pin.save("kafka/group.json", {"committed": offsets})
    shutil.copytree(site.folder / "sender", pin.folder / "send/to-kafka")


def _reopen(pin, site):
    kafka, bucket = site.kafka, site.bucket("propwatch")
    site.routes["all"].failing = False
    for route in site.routes.values():
        route.received.clear()
    told = len(topics.records(kafka, topics.ALERTS))
    worker = site.start("worker", "later", data="empty", bucket=bucket, kafka=True)
    wait_until(lambda: kafka.backlog() == 0, "the worker to catch up")
    settle(worker)
    seen = {
        "delivered": site.delivered(),
        "alerts": topics.records(kafka, topics.ALERTS)[told:],
        "points": bucket_facts(bucket),
    }
    worker.stop()
    site.send("corrected", "earlier", kafka=True)
    pin.save("kafka/sequel.json.gz", seen | {"withdrawn": topics.withdrawals(kafka, "barge")})
