import asyncio
from concurrent.futures import Future
from types import SimpleNamespace
from unittest.mock import AsyncMock, Mock

import pytest

from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch.stream import pieces
from propwatch.stream.pieces import Pieces, offset_in, page_with, place_of
from propwatch.stream.storage import TableStorage, _Partition


class Topic:
    """Gives two records at a time."""

    def __init__(self, *held):
        self.held = [SimpleNamespace(offset=o, key=k, value=v) for o, k, v in held]
        self.fetches = 0

    def records(self, partition, offset):
        self.fetches += 1
        fetched = Future()
        fetched.set_result([record for record in self.held if record.offset >= offset][:2])
        return fetched


def test_numbered_keys_are_pieces_and_no_others():
    assert place_of("a/telemetry/1025") == ("a/telemetry@1", 1)
    assert place_of("a/maintenance/-1") == ("a/maintenance@-1", 1023)
    others = ("a/index", "a/inbox-3", "a/telemetry@1", "/vessels/3", "/vessels/3/0", "__faust")
    assert not any(map(place_of, others))


def test_a_page_keeps_what_it_had():
    page = page_with(page_with(None, {0: 0, 5: 2**40}), {5: 7, 1023: 9})
    assert [offset_in(page, place) for place in (0, 1, 5, 1023)] == [0, None, 7, 9]


def test_a_piece_is_fetched_once_with_its_neighbours_and_never_in_an_old_version(tmp_path):
    topic = Topic((0, b"a", b"old"), (1, b"b", b"B"), (2, b"a", b"new"))
    store = Pieces(topic, tmp_path)
    assert [store.read(0, b"a", 0), store.read(0, b"b", 1), topic.fetches] == [b"old", b"B", 1]
    assert [store.read(0, b"a", 2), store.read(0, b"a", 2), topic.fetches] == [b"new", b"new", 2]


def test_a_piece_that_compaction_replaced_is_found_further_on_and_a_lost_one_is_an_error(tmp_path):
    store = Pieces(Topic(*((n, b"%d" % n, b"x") for n in range(3, 8)), (9, b"a", b"A")), tmp_path)
    assert store.read(0, b"a", 1) == b"A"
    with pytest.raises(StorageError, match="b is missing from the pieces topic"):
        store.read(0, b"b", 1)


def test_the_oldest_copies_are_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "_MOST_COPIES", 2)
    held = [(n, b"%d" % n, b"x") for n in range(3)]
    store = Pieces(topic := Topic(*held), tmp_path)
    store.keep((key, offset, value) for offset, key, value in held)
    assert (store.read(0, b"1", 1), topic.fetches) == (b"x", 0)
    assert (store.read(0, b"0", 0), topic.fetches) == (b"x", 1)


def test_a_failure_of_the_disk_is_not_blamed_on_a_message(tmp_path):
    store = Pieces(Topic((0, b"a", b"x" * 100_000)), tmp_path)
    store._copies.execute("PRAGMA max_page_count = 5")
    with pytest.raises(StorageError, match="full"):
        store.read(0, b"a", 0)


def stored_in(table, topic, tmp_path):
    async def publish(name, partition, records):
        await asyncio.sleep(0)
        first = len(topic.held)
        if name.endswith("pieces"):
            topic.held += Topic(*((first + n, *r[:2]) for n, r in enumerate(records))).held
        return list(range(first, first + len(records)))

    storage = TableStorage(
        Mock(**{"conf.topic_partitions": 1, "conf.producer_request_timeout": 1}),
        Mock(
            read=lambda _, key: table.get(key),
            keys_in=lambda _: [key for key, value in dict(table).items() if value],
            apply=lambda _, changes, __: table.update(changes),
        ),
        Pieces(topic, tmp_path),
        Settings(),
    )
    storage.writer, storage._owned = AsyncMock(publish=publish), {0: _Partition(0, {})}
    return storage


def test_a_piece_of_format_1_is_moved_unless_it_has_been_replaced(tmp_path):
    """A worker can be killed between writing a piece's page and deleting its old value."""
    table = {b"a/noon/1": b"only", b"a/noon/2": b"old", b"a/noon@0": page_with(None, {2: 0})}
    storage = stored_in(table, Topic((0, b"a/noon/2", b"new")), tmp_path)
    asyncio.run(storage.move_pieces())
    assert [storage.read("a", f"a/noon/{n}") for n in (1, 2)] == [b"only", b"new"]
    assert table[b"a/noon/1"] is table[b"a/noon/2"] is None


def test_a_ship_that_is_erased_while_her_pieces_are_moved_leaves_none(tmp_path):
    table, topic = {b"a/telemetry/%d" % (50 * n): b"x" for n in range(2000)}, Topic()
    storage = stored_in(table, topic, tmp_path)

    async def erase_meanwhile():
        moving = asyncio.create_task(storage.move_pieces())
        while not topic.held:
            await asyncio.sleep(0)
        await asyncio.gather(moving, storage.erase("a", but=()))

    asyncio.run(erase_meanwhile())
    compacted = table | {record.key: record.value for record in topic.held}
    assert not [key for key, value in compacted.items() if value and key.startswith(b"a/")]
