"""Messages as the network carries them (3GPP TS 23.040 and 23.038).

The modem's text mode is not used: in it, a Ctrl-Z in a site's name would end a message, and a
stranger's message could pose as the modem's own lines.
"""

from binascii import hexlify, unhexlify
from struct import pack

from sunhelm.dates import to_unix

_ALPHABET = (
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_ESCAPE = 27
_ESCAPED, _ESCAPED_CODES = "^{}\\[~]|€", b"\x14()/<=>@e"
_SEPTETS, _OCTETS = 160, 140


def _swapped(digits: str) -> str:
    return "".join(digits[at + 1] + digits[at] for at in range(0, len(digits) - 1, 2))


def _code_points(text: str) -> list[int]:
    """Control characters become spaces. A backquote has no code, and would halve the room."""
    shown = text[:_SEPTETS].replace("`", "'")
    return [ord(char) if char >= " " or char == "\n" else 32 for char in shown]


def _narrow(codes: list[int]) -> "tuple[int, bytearray, int] | None":
    """Return the septets, their bytes and the characters that fitted; None if one has no code."""
    body, bits, held, count, used = bytearray(), 0, 0, 0, 0
    for code in codes:
        width = 1
        if not (96 < code < 123 or 31 < code < 91 and code != 36 and code != 64):  # as in ASCII
            char = chr(code)
            code = _ALPHABET.find(char)
            if code < 0:
                if char not in _ESCAPED:
                    return None
                code, width = _ESCAPE | _ESCAPED_CODES[_ESCAPED.find(char)] << 7, 2
        if count + width > _SEPTETS:
            break
        bits |= code << held  # one by one: a tuple for each character would triple the time
        held += 7 * width
        count += width
        used += 1
        while held >= 8:
            body.append(bits & 255)
            bits, held = bits >> 8, held - 8
    if held:
        body.append(bits)
    return count, body, used


def _wide(codes: list[int]) -> tuple[int, bytearray, int]:
    body, used = bytearray(), 0
    for code in codes:
        if len(body) + (2 if code < 0x10000 else 4) > _OCTETS:
            break
        if code >= 0x10000:  # a surrogate pair
            body.extend(pack(">H", 0xD7C0 + (code >> 10)))
            code = 0xDC00 + (code & 1023)
        body.extend(pack(">H", code))
        used += 1
    return len(body), body, used


def encode(number: str, text: str) -> tuple[str, int]:
    """Return an SMS-SUBMIT as hex, and how many characters of the text it holds."""
    codes = _code_points(text)
    narrow = _narrow(codes)
    length, body, used = narrow or _wide(codes)
    digits = number[1:]
    # The SIM's own message centre; valid for 3 days (0xA9), for a phone that is switched off.
    head = "001100%02X91%s00%02XA9" % (len(digits), _swapped(digits + "F"), 0 if narrow else 8)
    return "%s%02X%s" % (head, length, hexlify(bytes(body)).decode().upper()), used


def _text(coding: int, length: int, body: bytes) -> "str | None":
    if coding >> 4 == 15:  # the group that only sets a message class
        coding &= 4
    if coding & 0xEC == 8 and length <= len(body):
        units = [body[at] << 8 | body[at + 1] for at in range(0, length - 1, 2)]
        return "".join("?" if 0xD800 <= unit < 0xE000 else chr(unit) for unit in units)
    if coding & 0xEC or 7 * length > 8 * len(body):
        return None
    chars, escaped, alphabet = [], False, list(_ALPHABET)
    body += b"\0"
    for at in range(0, 7 * length, 7):
        code = (body[at >> 3] | body[(at >> 3) + 1] << 8) >> (at & 7) & 127
        if escaped:
            chars.append((_ESCAPED + "?")[_ESCAPED_CODES.find(bytes((code,)))])
        elif code != _ESCAPE:
            chars.append(alphabet[code])
        escaped = code == _ESCAPE and not escaped
    return "".join(chars)


def decode(pdu: str) -> "tuple[str, int, str | None]":
    """Return an SMS-DELIVER's sender, the time that the centre took it, and its text.

    The sender is empty if it is a name. The text is None if it is binary, or part of a longer one.
    Raise ValueError for anything else.
    """
    try:
        data = unhexlify(pdu)
        data = data[data[0] + 1 :]
        end, kind = 3 + (data[1] + 1) // 2, data[2] >> 4 & 7
        sender = _swapped(hexlify(data[3:end]).decode())[: data[1]]
        stamp = [(byte & 15) * 10 + (byte >> 4) for byte in data[end + 2 : end + 9]]
        zone = stamp[6] if stamp[6] < 80 else 80 - stamp[6]  # the top bit of its tens is the sign
        sent = to_unix(2000 + stamp[0], *stamp[1:6]) - 900 * zone
        text = None if data[0] & 0x40 else _text(data[end + 1], data[end + 9], data[end + 10 :])
    except IndexError:
        raise ValueError("cut short")
    if data[0] & 3:
        raise ValueError("not a delivery")
    return "" if kind == 5 else "+" + sender if kind == 1 else sender, sent, text
