"""Rewriting the firmware so that it takes less RAM, for the boards that have little.

Every pass works out from the source what it may touch, and leaves each statement on its own line
number. benchmarks/compacting.py measures what each one saves.
"""

from collections.abc import Callable, Iterable

from sunhelm_host.compacting import constants, imports, joining, names, texts
from sunhelm_host.compacting.package import Package, Unit

# In the order in which they must run.
PASSES: dict[str, Callable[[Package], None]] = {
    "constants": constants.inline,
    "parameters": names.number_parameters,
    "joining": joining.join,
    "names": names.shorten,
    "texts": texts.run_together,
    "imports": imports.without_names,
}


def compact(sources: dict[str, str], passes: Iterable[str] = PASSES) -> dict[str, Unit]:
    """Take the text of each module by its path within the package, and return what replaces it."""
    package = Package(sources)
    for name in passes:
        PASSES[name](package)
    return package.units()
