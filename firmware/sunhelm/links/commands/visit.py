"""Having the settings' code in RAM for the length of a command."""

from sunhelm.lazy import load, loading
from sunhelm.tasks import gradually

if False:  # types only
    from typing import Any


class Store:
    """
    >>> async with Store() as store:  # the module store/settings.py
    """

    async def __aenter__(self) -> "Any":
        await gradually(
            loading("dates", "store.setting", "store.wiring", "store.schema", "store.settings")
        )
        self._store = load("store.settings")
        return self._store

    async def __aexit__(self, *_error: object) -> None:
        self._store.release()
