"""Having the settings' code in RAM for the length of a command."""

from sunhelm.lazy import load, loading
from sunhelm.tasks import gradually

if False:  # types only
    from typing import Any

_PARTS = "dates store.setting store.wiring store.schema store.reading store.settings".split()


class Store:
    """
    >>> async with Store() as store:  # the module store/settings.py
    """

    async def __aenter__(self) -> "Any":
        await gradually(loading(*_PARTS))
        self._store = load("store.settings")
        return self._store

    async def __aexit__(self, *_error: object) -> None:
        self._store.release()
