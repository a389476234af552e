"""The dialect of SIMCom's SIM800 family (2G). Time limits are the manual's maxima, plus 5 s."""

if False:  # types only
    from sunhelm.net.modem.at import At
    from sunhelm.net.modem.dial import Dial
    from sunhelm.settings.types import ModemSettings

START_MS, STOP_MS = 1200, 1700  # on the power key
BOOT_S = 12
SEARCH_S = 600
NETWORK_TIME = "+CLTS"
REGISTRATION = ("+CREG",)
DEAF_WHILE_DIALLING = True
GNSS_ON, GNSS_FIX = "+CGNSPWR=1", "+CGNSINF"  # of a SIM808 or SIM868
SENT = "DATA ACCEPT:0,"
CLOSED = ("0, CLOSED", "+PDP: DEACT")
CLOSE, CLOSE_END = "+CIPCLOSE=0,1", "0, CLOSE OK"


async def log_in(_at: "At", _settings: "ModemSettings") -> bool:
    return True  # 2G registers without an access point


async def go_online(dial: "Dial", settings: "ModemSettings") -> None:
    await dial.command("+CIPSHUT", 70, "SHUT OK")
    # Quick send, because a plain one holds the modem until the peer acknowledges: up to 645 s.
    for text in ("+CIPMUX=1", "+CIPQSEND=1", "+CIPRXGET=1"):
        await dial.command(text)
    await dial.command('+CSTT="%s","%s","%s"' % (settings.apn, settings.user, settings.password))
    await dial.command("+CIICR", 90)
    await dial.command("+CIFSR;E0")  # alone, CIFSR ends without OK


async def connect(dial: "Dial", host: str, port: int) -> None:
    await dial.start('+CIPSTART=0,"TCP","%s",%d' % (host, port), "0, CONNECT", " OK", 80)
