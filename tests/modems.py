"""A simulated board with a modem, shared by the modem and SMS tests."""

import pytest

from support import bench

DIALECTS = ("sim800", "sim7600", "a7670")
LTE_M = ("sim7000", "sim7080")
SLOW_LTE_M = tuple(pytest.param(name, marks=pytest.mark.slow) for name in LTE_M)
OWNER, SECOND, THIRD, STRANGER = "+12025550101", "+447700900123", "+12025550103", "+12025550199"
PIN = "739154"


def board_with(dialect="sim800", settings=None, ready=True, **options):
    """With `ready`, its modem has just registered."""
    ours = {"modem.type": dialect, "sms.numbers": OWNER, "sms.pin": PIN}
    board = bench(ours | (settings or {}), 0.01, **options)
    board.modem = board.plant.devices["modem"]
    if ready:
        until_ready(board, 60)
        board.run(1)
    return board


def module(name):
    """One of net/modem, loaded by a board that has started."""
    return bench(settle=2).rig.runtime._system.load("sunhelm.services.modem." + name)


def is_ready(board):
    return bool(board.tracker) and board.tracker.parts["modem"].ready()


def until_ready(board, seconds):
    return board.run_until(lambda: is_ready(board), seconds, 1)


def texts(board, to=OWNER):
    """What the operator's message centre has taken for a number."""
    return [sms["text"] for sms in board.modem.messages.sent if sms["to"] == to]


def ask(board, text, sender=OWNER):
    """Send a message, and return the replies, joined."""
    before = len(board.modem.messages.sent)
    board.event(f"sms {sender} {text}")
    board.run(16)
    return "".join(sms["text"] for sms in board.modem.messages.sent[before:])


def jam(board):
    """Block the drive while a gust calls for stow."""
    board.event("jam 1")
    board.event("wind 25")


def power_cut(board):
    board.event("power off")
    board.run(2)
    board.event("power on")
    board.run(2)
