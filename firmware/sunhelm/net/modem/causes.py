"""A modem's refusals in the owner's words: at most 60 characters, with the cause first."""

# The words, their +CMS codes (3GPP TS 27.005, 24.011 and 23.040), and their +CME codes (TS 27.007).
# No code means "no credit": each operator picks one of those that are listed for it.
# fmt: off
_SMS_CAUSES = (
    ("no credit, or the operator rejected the SMS", (21, 29, 68), ()),
    ("no credit, or the operator has barred the SIM", (8, 10), (32, 103, 106)),
    ("no credit, a wrong number, or a fault at the operator", (500,), (100,)),
    ("no SMS in this SIM's plan", (50, 69, 193), (132, 133)),
    ("no SMS service centre on the SIM: set it in a phone", (330,), ()),
    ("wrong number: check sms.numbers", (1, 3, 22, 28, 30, 195), ()),
    ("that number is barred or out of service", (27, 196), ()),
    ("no SIM, or a faulty one", (310, 313, 315), (10, 13, 15)),
    ("the SIM is locked: check modem.pin", (311, 312, 316, 317, 318), (5, 11, 12, 17, 18)),
    ("the SIM is busy", (314,), (14,)),
    ("no network: check the modem's aerial", (331, 332), (30, 31)),
    ("no roaming here for this SIM", (), (111, 112, 113)),
    ("the operator's network is busy or down", (17, 34, 38, 41, 42, 47, 192, 194), (134,)),
    ("SMS is not allowed for this modem or SIM", (302, 303), (3, 4)),
)
# fmt: on
_NO_ADDRESS = ("+CIPOPEN: 0,11", "+CAOPEN: 0,20")
_NO_SERVICE = ("+CIPOPEN: 0,2", "+CAOPEN: 0,21")


def explain(error: OSError) -> str:
    """Say why an SMS was not sent. An error that is in words already keeps them."""
    text = str(error.args[0]) if error.args else "ERROR"
    kind, found, code = text.partition(" ERROR: ")
    if found and code.isdigit():
        for words, message_codes, modem_codes in _SMS_CAUSES:
            if int(code) in (message_codes if kind == "+CMS" else modem_codes):
                return words
        return "the modem or the operator refused the SMS (%s %s)" % (kind[1:4], code[:4])
    if "ERROR" in text or text == "no confirmation":
        return "the modem refused the SMS, and gave no cause"
    return text[:60]


def explain_connect(error: OSError) -> str:
    """Say why a modem that was online did not reach the broker."""
    text = error.args[0]
    if text in _NO_ADDRESS:
        return "the operator's DNS has no address for mqtt.host"
    if text in _NO_SERVICE:
        return "the modem lost its data service"
    if text == "+CAOPEN: 0,23":
        return "the broker refused the connection: check mqtt.port"
    return "no broker found: check mqtt.host, mqtt.port and SIM credit"
