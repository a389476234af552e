"""The dialect of SIMCom's SIM7600 and A7670 families (LTE)."""

from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.net.modem.at import At
    from sunhelm.net.modem.dial import Dial
    from sunhelm.settings.types import ModemSettings

START_MS, STOP_MS = 600, 3000  # on the power key
BOOT_S = 30
SEARCH_S = 600
NETWORK_TIME = "+CTZU"
REGISTRATION = ("+CEREG", "+CREG")  # LTE, or a fall back to 2G or 3G
DEAF_WHILE_DIALLING = False
GNSS_ON, GNSS_FIX = "+CGPS=1", "+CGPSINFO"
SENT = "+CIPSEND: 0,"
CLOSED = ("+IPCLOSE: 0", "+CIPEVENT")
CLOSE, CLOSE_END = "+CIPCLOSE=0", "OK"


async def log_in(at: "At | Dial", settings: "ModemSettings") -> bool:
    """LTE uses the access point to register, and the modem saves it. Return False if refused."""
    texts = ['+CGDCONT=1,"IP","%s"' % settings.apn] if settings.apn else []
    if settings.user:  # PAP; these modems take the password first
        texts.append('+CGAUTH=1,1,"%s","%s"' % (settings.password, settings.user))
    else:
        texts.append("+CGAUTH=1,0")
    taken = True
    for text in texts:
        try:
            await at.command(text)
        except Refused:
            taken = False  # what it has saved may do
    return taken


async def go_online(dial: "Dial", settings: "ModemSettings") -> None:
    for text, result in ((CLOSE, "+CIPCLOSE: 0,"), ("+NETCLOSE", "+NETCLOSE: ")):
        try:
            await dial.start(text, result, "0", 20)
        except Refused:
            pass  # it was not open
    await log_in(dial, settings)
    await dial.start("+NETOPEN", "+NETOPEN: ", "0", 120)
    await dial.command("+CIPRXGET=1")


async def connect(dial: "Dial", host: str, port: int) -> None:
    await dial.start('+CIPOPEN=0,"TCP","%s",%d' % (host, port), "+CIPOPEN: 0,", "0", 120)
