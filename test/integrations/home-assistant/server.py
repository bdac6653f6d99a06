"""Runs Home Assistant with its demo entities, in the folder given, and prints two access tokens.

It sets up only the integrations named here: the usual start needs the front end, which is a large download.
It is run in a network namespace of its own, so two Unix sockets in the folder are its only ways in and out.
"""

import asyncio
import json
import os
import sys
from contextlib import closing, suppress
from datetime import timedelta
from pathlib import Path

from homeassistant import bootstrap, core, loader
from homeassistant.auth.models import TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN

CONFIG = {
    "homeassistant": {"time_zone": "UTC"},
    "http": {"server_host": ["127.0.0.1"]},
    "api": {},
    "websocket_api": {},
    "config": {},
    "demo": {},
    "input_boolean": {"guests": {"name": "Guest Mode"}},
    "scene": [{"name": "Visit", "entities": {"input_boolean.guests": "on"}}],
    "script": {
        "farewell": {
            "alias": "Farewell",
            "sequence": [{"action": "input_boolean.turn_off", "target": {"entity_id": "input_boolean.guests"}}],
        }
    },
}


async def make_token(hass, name, group):
    user = await hass.auth.async_create_user(name, group_ids=[group])
    refresh = await hass.auth.async_create_refresh_token(
        user,
        client_name=name,
        token_type=TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN,
        access_token_expiration=timedelta(days=1),
    )
    return hass.auth.async_create_access_token(refresh)


async def pour(reader, writer):
    with suppress(ConnectionError), closing(writer):
        while data := await reader.read(65536):
            writer.write(data)


def forward_to(connect):
    async def forward(reader, writer):
        far_reader, far_writer = await connect()
        await asyncio.gather(pour(reader, far_writer), pour(far_reader, writer))

    return forward


async def main(folder):
    await asyncio.start_unix_server(forward_to(lambda: asyncio.open_connection("127.0.0.1", 8123)), folder / "http")
    await asyncio.start_server(forward_to(lambda: asyncio.open_unix_connection(folder / "mqtt")), "127.0.0.1", 1883)
    (folder / "configuration.yaml").touch()
    bootstrap.DEFAULT_INTEGRATIONS.clear()
    hass = core.HomeAssistant(str(folder))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    await bootstrap.async_from_config_dict(CONFIG, hass)
    await hass.async_start()
    admin = await make_token(hass, "admin", "system-admin")
    user = await make_token(hass, "user", "system-users")
    print(json.dumps({"admin": admin, "user": user}), flush=True)
    # Standard input closes when the tests end, however they end.
    await asyncio.to_thread(sys.stdin.read)
    os._exit(0)


asyncio.run(main(Path(sys.argv[1])))
