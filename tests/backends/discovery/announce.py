"""Announces services with python-zeroconf until its input closes. Takes them as JSON."""

import asyncio
import json
import sys

from zeroconf import IPVersion, ServiceInfo
from zeroconf.asyncio import AsyncZeroconf


async def main(address, services):
    version = IPVersion.V6Only if ":" in address else IPVersion.V4Only
    responder = AsyncZeroconf(interfaces=[address], ip_version=version)
    for service in services:
        kind = f"{service['type']}._tcp.local."
        info = ServiceInfo(
            kind,
            f"{service['name']}.{kind}",
            port=service["port"],
            properties=service["txt"],
            server="glass.local.",
            parsed_addresses=[address],
        )
        await responder.async_register_service(info, cooperating_responders=True)
    print("ready", flush=True)
    await asyncio.to_thread(sys.stdin.read)
    await responder.async_close()


asyncio.run(main(sys.argv[1], json.loads(sys.argv[2])))
