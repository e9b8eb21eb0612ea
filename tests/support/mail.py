"""A real SMTP server on loopback."""

import asyncio
import email
import email.policy
from contextlib import asynccontextmanager

from aiosmtpd.smtp import SMTP, AuthResult

PASSWORD = "mail-secret"


class Mailbox:
    def __init__(self):
        self.port = None
        self.received = []
        self.replies = {}
        """To the addresses that are not accepted."""
        self.takes_s = 0

    def url(self, query, login=""):
        """As apprise writes it."""
        return f"mailto://{login}127.0.0.1:{self.port}?from=propwatch@example.com&{query}"

    def subjects(self, address):
        return [message["Subject"] for to, message in self.received if address in to]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.replies:
            envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, message))
        await asyncio.sleep(self.takes_s)
        return "250 OK"


def _log_in(server, session, envelope, mechanism, given):
    return AuthResult(success=given.password == PASSWORD.encode(), handled=False)


@asynccontextmanager
async def running_mailbox():
    mailbox = Mailbox()
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(mailbox, hostname="localhost", authenticator=_log_in, auth_require_tls=False),
        "127.0.0.1",
        0,
    )
    mailbox.port = server.sockets[0].getsockname()[1]
    try:
        yield mailbox
    finally:
        server.close()
