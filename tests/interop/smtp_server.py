"""A mail server that turns the first mail away. It prints its URL, then each mail as JSON."""

import asyncio
import json

from aiosmtpd.smtp import SMTP, Envelope, Session


class Greylist:
    has_refused: bool = False

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:
        if not self.has_refused:
            self.has_refused = True
            return "451 Try again later"
        print(json.dumps(envelope.content.decode()), flush=True)
        return "250 OK"


async def main() -> None:
    handler = Greylist()
    loop = asyncio.get_running_loop()
    server = await loop.create_server(lambda: SMTP(handler, hostname="localhost"), "127.0.0.1", 0)
    print(f"smtp://127.0.0.1:{server.sockets[0].getsockname()[1]}", flush=True)
    await server.serve_forever()


asyncio.run(main())
