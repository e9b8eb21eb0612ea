"""What must hold after the soak. Each check prints its counts, and gives its failures."""

import json
from contextlib import suppress
from datetime import datetime

from propwatch_models.units import to_datetime
from tests.support.processes import wait_until
from tests.support.ships import differences, wait_for_workers


def check_figures(when, ships, kafka, workers, database, folder):
    """The figures include the counts of samples and reports, so a lost one shows."""
    for ship in ships:
        ship.ask_for_assessment()
    wait_for_workers(kafka, workers)
    found = differences(ships, database, folder)
    print(f"{when}, {len(ships) - len(found)} of {len(ships)} ships have the figures of analyze.")
    return [
        f"{when}, {vessel} has {name} {stored} where analyze has {expected}."
        for vessel, figures in found.items()
        for name, (stored, expected) in figures.items()
    ]


def check_alerts(voyages, kafka, webhook):
    alerts = [json.loads(record.value) for record in kafka.records(kafka.topics.alerts)]
    starts = [alert for alert in alerts if alert["type"] == "overload_started"]
    ids_of_planted = {
        (voyage.ship.name, start_s): {
            alert["id"]
            for alert in starts
            if alert["vessel"] == voyage.ship.name
            and start_s <= datetime.fromisoformat(alert["time"]).timestamp() < end_s
        }
        for voyage in voyages
        for start_s, end_s in voyage.overloads
    }
    missed = [planted for planted, ids in ids_of_planted.items() if not ids]
    unfounded = {alert["id"] for alert in starts}.difference(*ids_of_planted.values())

    def received():
        return [message["message"].split()[-1] for message in webhook.received]

    owed = {alert["id"] for alert in alerts if alert["notifies"]}
    with suppress(AssertionError):  # those that never come are named below
        wait_until(lambda: owed <= set(received()), "the webhook", 30)
    delivered = received()
    print(
        f"{len(ids_of_planted) - len(missed)} of {len(ids_of_planted)} planted overloads were "
        f"alerted, {sum(len(ids) > 1 for ids in ids_of_planted.values())} under more than one id.\n"
        f"The topic has {_with_repeats([alert['id'] for alert in alerts])}, and the webhook "
        f"{_with_repeats(delivered)}."
    )
    return [
        *([] if ids_of_planted else ["No overload was planted: give more faults."]),
        *(f"The overload of {ship} at {to_datetime(at_s)} was missed." for ship, at_s in missed),
        *(f"Alert {name} is of no planted overload." for name in unfounded),
        *(f"Alert {name} never reached the webhook." for name in owed - set(delivered)),
    ]


def _with_repeats(ids):
    return f"{len(set(ids))} alerts and {len(ids) - len(set(ids))} repeats"
