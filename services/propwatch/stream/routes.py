"""Reads how the workers' deliveries went."""

from contextlib import suppress

from aiokafka import TopicPartition

from propwatch.alerts.routes import RouteStatus
from propwatch.settings import Settings
from propwatch.stream.topics import Topics, existing_topics, open_admin, open_consumer, read_to_end


async def route_statuses(settings: Settings) -> dict[str, RouteStatus]:
    """How each route's latest delivery went, in whichever worker, by the route's key."""
    topics, statuses = Topics(settings.kafka_prefix), {}
    async with open_admin(settings) as admin:
        if topics.routes not in await existing_topics(admin, topics):
            return {}
        partition = TopicPartition(topics.routes, 0)
        async with open_consumer(settings) as consumer:
            consumer.assign([partition])
            async for record in read_to_end(consumer, partition):
                with suppress(ValueError):  # not written by a worker
                    status = RouteStatus.model_validate_json(record.value or b"")
                    statuses[(record.key or b"").decode()] = status
    return statuses
