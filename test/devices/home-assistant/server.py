"""Runs Home Assistant with its demo entities, in the folder given, and writes two access tokens there.

It sets up only the integrations named here: the usual start needs the front end, which is a large download.
"""

import asyncio
import json
import signal
import sys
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


async def main(folder):
    bootstrap.DEFAULT_INTEGRATIONS.clear()
    hass = core.HomeAssistant(str(folder))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    await bootstrap.async_from_config_dict(CONFIG, hass)
    await hass.async_start()
    tokens = folder / "tokens.json"
    if not tokens.exists():
        admin = await make_token(hass, "admin", "system-admin")
        user = await make_token(hass, "user", "system-users")
        tokens.write_text(json.dumps({"admin": admin, "user": user}))
    stop = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)
    print("ready", flush=True)
    await stop.wait()
    await hass.async_stop()


asyncio.run(main(Path(sys.argv[1])))
