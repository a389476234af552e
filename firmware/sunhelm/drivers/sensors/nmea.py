"""Time and place from the RMC sentences in a GPS receiver's byte stream.

Everything else, binary frames included, is skipped by searching and is never split or copied.
"""

from sunhelm.dates import from_unix, to_unix

_LONGEST = 130  # gpsd's limit; real receivers break the standard's 82
_ROLLOVER_S = 7168 * 86400
_YEAR_S = 365 * 86400
GPS_EPOCH = 315_964_800


class NmeaParser:
    """
    >>> for unix_seconds, latitude, longitude in NmeaParser().feed(chunk): ...
    """

    def __init__(self, not_before: int = GPS_EPOCH) -> None:
        self._not_before = not_before
        self._first_year = max(1970, from_unix(not_before)[0] - 60)
        self._tail = b""  # never longer than one sentence
        self.rolled_over = False  # the latest fix's date was moved on, and so is partly a guess

    def feed(self, chunk: bytes) -> list[tuple[int, float, float]]:
        """Return the fix of every valid RMC sentence that this chunk completes."""
        data = self._tail + chunk
        fixes: list[tuple[int, float, float]] = []
        done = 0
        while (name := data.find(b"RMC,", done)) >= 0:
            start, star = name - 3, data.find(b"*", name, name + _LONGEST)
            if len(data) < (name + _LONGEST if star < 0 else star + 3):
                if data.find(b"$", name) < 0:  # unfinished, and not cut short by another
                    self._tail = data[max(0, start) :]
                    return fixes
            elif star >= 0 and start >= 0 and data[start] == 0x24 and data[start + 1] != 0x50:
                try:  # "$P" starts a maker's own sentence, such as Garmin's PGRMC
                    fixes.append(self._read(data[start + 1 : star], data[star + 1 : star + 3]))
                except (ValueError, IndexError):
                    pass  # noise, or a receiver with no fix
            done = name + 4
        self._tail = data[-6:]
        return fixes

    def _read(self, body: bytes, checksum: bytes) -> tuple[int, float, float]:
        total = 0
        for byte in body:
            total ^= byte
        fields = body.split(b",")
        # Of the modes, N is no fix, and E, M and S are estimated, typed in and simulated.
        invented = len(fields) > 12 and fields[12] in (b"N", b"E", b"M", b"S")
        if total != int(checksum, 16) or fields[2] != b"A" or invented:
            raise ValueError
        clock, date = fields[1].split(b".")[0], fields[9]
        if not (len(clock) == len(date) == 6 and (clock + date).isdigit()):
            raise ValueError
        year = self._first_year + (int(date[4:]) - self._first_year) % 100
        hour, minute, second = int(clock[:2]), int(clock[2:4]), int(clock[4:])
        unix = to_unix(year, int(date[2:4]), int(date[:2]), hour, minute, second)
        latitude = _degrees(fields[3], (b"N", b"S").index(fields[4]), 90)
        longitude = _degrees(fields[5], (b"E", b"W").index(fields[6]), 180)
        return self._after_rollovers(unix), latitude, longitude

    def _after_rollovers(self, unix: int) -> int:
        """A receiver can have a fix before it has the week's number. It then counts from the start
        of one of the GPS's eras: from 1980, or from a later one that is by now long past."""
        rollovers = max(0, (self._not_before - unix - 1) // _ROLLOVER_S + 1)
        age_s = unix - GPS_EPOCH
        if (age_s % _ROLLOVER_S if rollovers > 1 and age_s > 0 else age_s) < _YEAR_S:
            raise ValueError
        self.rolled_over = rollovers > 0
        return unix + rollovers * _ROLLOVER_S


def _degrees(field: bytes, negative: int, most: int) -> float:
    whole, _, fraction = field.partition(b".")
    if len(whole) < 3 or not (whole + fraction).isdigit():
        raise ValueError
    minutes = float((whole[-2:] + b"." + fraction[:8]).decode())
    degrees = int(whole[:-2]) + minutes / 60
    if minutes >= 60 or degrees > most:
        raise ValueError
    return -degrees if negative else degrees
