"""Where a line of the compacted build came from."""

_JOINED = _PATHS = ""  # the build fills these in
_STARTS: "tuple[tuple[int, str], ...]" = ()


def restore(frame: str) -> str:
    """Take and return a frame as crash.py words it. A shortened name would only mislead."""
    place, _, function = frame.partition(" in ")
    path, _, line = place.partition(":")
    if path == _JOINED:
        start, path = max(entry for entry in _STARTS if entry[0] <= int(line))
        place = "%s:%d" % (path, int(line) - start)
    elif known := _PATHS.partition(" %s=" % path)[2]:
        place = "%s:%s" % (known.split(" ", 1)[0], line)
    return place if function[:1] == "_" and len(function) < 4 else place + " in " + function
