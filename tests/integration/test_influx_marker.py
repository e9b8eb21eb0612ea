"""Noticing that a bucket has lost its data."""

import pytest

from propwatch.processor import process_all
from propwatch.sinks.influx import InfluxSink, InfluxUnavailable
from propwatch.sinks.influx.connection import Connection
from propwatch_models.units import DAY_S
from tests.support.influx import query, running_influxd
from tests.support.influx_ship import NOON_S, Ship


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influx"), own=True) as running:
        yield running


@pytest.fixture
def ship(server):
    return Ship(server.new_database())


def wipe(settings):
    query(settings, f'DROP DATABASE "{settings.bucket}"')
    query(settings, f'CREATE DATABASE "{settings.bucket}"')


def test_the_id_outlasts_writes_restarts_and_a_finite_retention(server):
    settings = server.new_database()
    query(settings, f'CREATE DATABASE "{settings.bucket}" WITH DURATION 1h')
    ship = Ship(settings)
    first = ship.sink.contents_id()

    ship.report(NOON_S)

    assert [ship.sink.contents_id(), ship.sink.contents_id()] == [first] * 2
    assert InfluxSink(settings).contents_id() == first


@pytest.mark.parametrize("restart", [False, True])
def test_a_wiped_bucket_has_another_id_and_takes_the_same_points_again(ship, restart):
    first = ship.sink.contents_id()
    ship.report(NOON_S)
    wipe(ship.settings)
    if restart:
        ship.restart()

    assert ship.sink.contents_id() != first
    ship.sink.write(ship.results)
    assert len(ship.rows("report")) == 1


def test_two_workers_that_see_a_loss_make_one_new_id(ship):
    other = Ship(ship.settings, "other")
    first = {ship.sink.contents_id(), other.sink.contents_id()}
    wipe(ship.settings)

    second = {one.sink.contents_id() for one in (ship, other, ship, other)}

    assert len(first) == len(second) == 1
    assert first != second


def test_two_workers_that_make_the_id_at_once_agree(ship, monkeypatch):
    other, write, found = InfluxSink(ship.settings), Connection.write, []

    def after_the_other(self, lines):
        monkeypatch.undo()
        found.append(other.contents_id())
        return write(self, lines)

    monkeypatch.setattr(Connection, "write", after_the_other)
    last = ship.sink.contents_id()

    assert found != [last]
    assert [other.contents_id(), ship.sink.contents_id()] == [last] * 2


def test_a_bucket_restored_from_an_older_copy_has_another_id(ship, server):
    def copy(source, target):
        wipe(target)
        query(source, f'SELECT * INTO "{target.bucket}"..:MEASUREMENT FROM /.*/ GROUP BY *')

    backup = server.new_database()
    ship.report(NOON_S)
    first = ship.sink.contents_id()
    copy(ship.settings, backup)
    ship.report(NOON_S + DAY_S)
    assert ship.sink.contents_id() == first

    copy(backup, ship.settings)

    assert InfluxSink(ship.settings).contents_id() == first
    second = ship.sink.contents_id()
    assert first != second == ship.sink.contents_id()
    ship.sink.write(process_all(ship.events, {}))
    assert len(ship.rows("report")) == 2


def test_a_token_that_is_shown_nothing_is_an_error_and_not_a_loss(ship, monkeypatch):
    ship.sink.contents_id()
    monkeypatch.setattr(Connection, "query", lambda self, *statements: [[] for _ in statements])

    with pytest.raises(InfluxUnavailable, match="may read and write"):
        ship.sink.contents_id()
