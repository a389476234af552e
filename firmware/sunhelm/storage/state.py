"""The format of the saved state: what a reset must not lose. startup/saved_state.py reads it."""

import os

from sunhelm.storage.record import FOLDER, decode

if False:  # types only
    from collections.abc import Sequence

    from sunhelm.interfaces import Document, Notes, SavedParts, Span

VERSION = 1


def decisions(parts: "SavedParts", notes: "Notes", before: "Document") -> "Document":
    """The part whose change is worth a write. Without axes, what was saved `before` is kept."""
    return {
        "version": VERSION,
        "stow": parts.stow.save(),
        "stow_askers": parts.stow.save_askers(),
        "side": parts.supervisor.side,
        "operator": parts.supervisor.save(),
        "local_request": parts.supervisor.local,
        "faults": [axis.faults.save() for axis in parts.axes] or before.get("faults", []),
        "notes": notes,
    }


def add_motion(
    document: "Document", parts: "SavedParts", spans: "Sequence[Span | None]", before: "Document"
) -> None:
    """Add what goes with every write. `spans` is where each axis may be before the next."""
    pairs = list(zip(parts.axes, spans))
    document["axes"] = [axis.position.save(span) for axis, span in pairs] or before.get("axes", [])
    document["leg_ends"] = [
        round(span[axis.journey.bound_for > axis.position.here] - sum(span) / 2, 2) if span else 0
        for axis, span in pairs
    ]
    document["scales"] = [axis.position.scale() for axis in parts.axes] or before.get("scales", [])
    document["heat"] = [axis.mover.heat.save() for axis in parts.axes]
    document["wind_mean"] = round(parts.wind.mean, 1)
    document["supply"] = parts.brownouts.save(any(spans))


def notes(document: "Document") -> "Notes":
    return document.get("notes", {})


def keep_in_name(path: str, state: "Document") -> str:
    """Keep the position when no file can be written, and return the file's new path.

    A full flash still lets a file be renamed. The state's newest copy gets a name such as
    `at_6195_25`: each axis's place and doubt, in hundredths of a degree. It counts only while there
    is no ordinary copy.
    """
    numbers = ["_%d_%d" % (round(100 * row[0]), round(100 * row[2])) for row in state["axes"]]
    renamed = FOLDER + "/at" + "".join(numbers)
    if renamed != path:
        os.rename(path, renamed)
    return renamed


def find_in_name() -> "tuple[str, Document]":
    """Return such a file's path and the state that it stands for, or nothing."""
    try:
        name = [name for name in os.listdir(FOLDER) if name.startswith("at_")][0]
        with open(FOLDER + "/" + name, "rb") as file:
            state = decode(file.read())[1]
        numbers = [int(word) / 100 for word in name.split("_")[1:]]
        for index, row in enumerate(state["axes"]):
            row[0], row[1], row[2] = numbers[2 * index], 0, numbers[2 * index + 1] + 0.1
    except (OSError, ValueError, IndexError):
        return "", {}
    return FOLDER + "/" + name, state
