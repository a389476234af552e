"""The dialect of SIMCom's SIM7080 and SIM7070 (LTE-M and NB-IoT)."""

from sunhelm.net.modem import sim7600
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.net.modem.at import At
    from sunhelm.net.modem.dial import Dial
    from sunhelm.settings.types import ModemSettings

START_MS, STOP_MS = 1100, 1500  # on the power key
BOOT_S = 15
SEARCH_S = 1800  # as for the SIM7000
NETWORK_TIME = "+CLTS"
REGISTRATION = ("+CEREG", "+CGREG")  # LTE, or a SIM7070's fall back to 2G
DEAF_WHILE_DIALLING = False
GNSS_ON, GNSS_FIX = "+CGNSPWR=1", "+CGNSINF"
GNSS_OFF, DATA_OFF = "+CGNSPWR=0", "+CNACT=0,0"  # the two share one radio
SENT = "OK"
CLOSED = ("+CASTATE: 0,0", "+APP PDP: 0,DEACTIVE")
CLOSE, CLOSE_END = "+CACLOSE=0", "OK"
_DATA_IS = "+APP PDP: 0,"


async def _offer(at: "At | Dial", text: str) -> None:
    """For a command that is refused when there is nothing for it to do."""
    try:
        await at.command(text)
    except Refused:
        pass


async def log_in(at: "At", settings: "ModemSettings") -> bool:
    await _offer(at, GNSS_OFF)  # a reset of the controller may have left it on
    return await sim7600.log_in(at, settings)


async def go_online(dial: "Dial", settings: "ModemSettings") -> None:
    await _offer(dial, CLOSE)
    try:
        await dial.start(DATA_OFF, _DATA_IS, "DEACTIVE", 10)
    except Refused:
        pass  # it was off
    login = ',"%s","%s",3' % (settings.user, settings.password)  # by PAP or CHAP
    await dial.command('+CNCFG=0,1,"%s"%s' % (settings.apn, login if settings.user else ""))
    await dial.start("+CNACT=0,1", _DATA_IS, "ACTIVE", 120)
    await _offer(dial, '+CACFG="ASYNCOPEN",1')  # without it, no command is taken during +CAOPEN


async def connect(dial: "Dial", host: str, port: int) -> None:
    await dial.start('+CAOPEN=0,0,"TCP","%s",%d' % (host, port), "+CAOPEN: 0,", "0", 80, 80)
