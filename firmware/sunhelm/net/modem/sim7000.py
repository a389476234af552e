"""The dialect of SIMCom's SIM7000 (LTE-M and NB-IoT). Its TCP and its GNSS are the SIM800's."""

from sunhelm.net.modem.at import Refused
from sunhelm.net.modem.sim800 import (  # noqa: F401
    CLOSE,
    CLOSE_END,
    CLOSED,
    DEAF_WHILE_DIALLING,
    GNSS_FIX,
    GNSS_ON,
    NETWORK_TIME,
    SENT,
    connect,
    go_online,
)

if False:  # types only
    from sunhelm.net.modem.at import At
    from sunhelm.settings.types import ModemSettings

START_MS, STOP_MS = 1100, 1500  # on the power key
BOOT_S = 15  # stopping takes up to 9 s
SEARCH_S = 1800  # a first search of every NB-IoT band is slow, and a restart begins it again
REGISTRATION = ("+CEREG", "+CGREG", "+CREG")  # LTE, or a fall back to 2G


async def log_in(at: "At", settings: "ModemSettings") -> bool:
    """It registers with the access point's name alone. Return False if that was refused."""
    try:
        if settings.apn:
            await at.command('+CGDCONT=1,"IP","%s"' % settings.apn)
    except Refused:
        return False
    return True
