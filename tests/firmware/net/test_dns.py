import pytest
from dnslib import RR, DNSRecord

from sunhelm.net.dns import read_answer
from support import workbench

QUESTION = DNSRecord.question("broker.example.org")
QUERY = bytes(QUESTION.pack())


def answer(*zone, question=QUESTION):
    reply = question.reply()
    reply.add_answer(*RR.fromZone("\n".join(zone)))
    return bytes(reply.pack())


def test_the_address_is_found_behind_aliases():
    packet = answer(
        "broker.example.org. 60 CNAME pool.example.org.",
        "pool.example.org. 60 CNAME a.example.net.",
        "a.example.net. 60 AAAA 2001:db8::1",
        "a.example.net. 60 A 203.0.113.9",
    )
    assert read_answer(QUERY, packet) == "203.0.113.9"
    assert {read_answer(QUERY, packet[:length]) for length in range(len(packet))} == {None}


def test_no_address_is_told_from_no_answer():
    record = "broker.example.org. 60 A 203.0.113.9"
    assert read_answer(QUERY, answer()) == ""
    assert read_answer(QUERY, QUERY) is None
    assert read_answer(QUERY, bytes([QUERY[0] ^ 1]) + answer(record)[1:]) is None
    other = answer(record, question=DNSRecord.question("broken.example.org"))
    assert read_answer(QUERY, QUERY[:2] + other[2:]) is None


@pytest.mark.parametrize(
    ("host", "address", "state"),
    [
        ("Broker.Example.org.", b"\x7f\0\0\1", "connected"),
        ("homeassistant.local", b"\x7f\0\0\1", "connected"),
        ("gone.example.org", None, "DNS has no address for gone.example.org"),
    ],
)
def test_a_board_asks_as_dnslib_expects(peer, host, address, state):
    board = peer.board({"mqtt.host": host}, settle=0)
    wifi, name, asked = board.plant.devices["wifi"], host.lower().rstrip("."), []
    wifi.names[name], reply = address, wifi.answer
    wifi.answer = lambda query, to: asked.append(DNSRecord.parse(query)) or reply(query, to)
    board.run(5)
    assert (str(asked[0].q.qname), asked[0].q.qtype) == (name + ".", 1)
    assert board.tracker.parts["mqtt"].state == state


def test_leading_zeros_in_an_address_are_not_passed_on_to_be_read_as_octal():
    desk = workbench()
    assert desk.finish(desk.driver("dns").resolve("192.000.002.010", "192.0.2.1")) == "192.0.2.10"
