"""The modem's TCP, against a real echo server on loopback."""

import contextlib
import itertools
import random
import socket
import threading

import pytest

from modems import DIALECTS, LTE_M, SLOW_LTE_M, board_with, is_ready, jam, texts, until_ready
from sunhelm_sim.plant import internet

# Every byte value, and what the modem itself would say.
PAYLOAD = (
    bytes(range(256)) * 5 + b"\r\nOK\r\n\r\n> \x1a\x1b\r\n0, CLOSED\r\n+IPCLOSE: 0,1\r\nRDY\r\n"
) + b"\r\n+CARECV: 9,\r\n+CASTATE: 0,0\r\n+APP PDP: 0,DEACTIVE\r\nERROR\r\n"
BOTH = pytest.mark.parametrize("dialect", DIALECTS[:2] + SLOW_LTE_M)


@pytest.fixture
def hung_up():
    return threading.Event()


@pytest.fixture
def port(hung_up):
    """Echoes, and hangs up after echoing `bye`."""

    def serve():
        with contextlib.suppress(OSError):
            while True:
                with server.accept()[0] as client:
                    while data := client.recv(4096):
                        client.sendall(data)
                        if data == b"bye":
                            break
                hung_up.set()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()[1]
        server.shutdown(socket.SHUT_RDWR)


def start(board, coroutine):
    """Run a coroutine in the board's loop. The list gets its result, or its OSError."""
    outcome = []

    async def errand():
        try:
            outcome.append(await coroutine)
        except OSError as error:
            outcome.append(error)

    board.rig.runtime.shims["asyncio"].create_task(errand())
    return outcome


def finish(board, coroutine, seconds=30):
    outcome = start(board, coroutine)
    board.run_until(lambda: outcome, seconds, 0.2)
    return outcome[0]


def dial(board, port, host="127.0.0.1"):
    return board.tracker.parts["modem"].open_tcp(host, port)


async def echo(board, stream, data):
    await stream.send(data)
    got = b""
    while len(got) < len(data):
        piece = await stream.receive(150)
        assert len(piece) <= 150
        got += piece
        await board.rig.runtime.shims["asyncio"].sleep_ms(200)
    return got


@pytest.mark.one_in(4)
@pytest.mark.parametrize("dialect", DIALECTS + LTE_M)
@pytest.mark.parametrize("baud", [9600, 115200])
def test_every_byte_comes_back_through_unsolicited_lines(dialect, baud, port):
    login = {"modem.apn": "iot.example", "modem.user": "field", "modem.password": "p;a,ss"}
    board = board_with(dialect, login | {"modem.baud": baud})
    board.modem.chatty = True
    assert "sunhelm.net.modem.dial" not in board.rig.runtime.modules
    stream = finish(board, dial(board, port))
    assert finish(board, echo(board, stream, PAYLOAD)) == PAYLOAD
    assert board.modem.data.carried == 2 * len(PAYLOAD)
    assert finish(board, stream.close()) is None
    assert isinstance(finish(board, stream.receive(10)), OSError)


@BOTH
def test_the_last_bytes_before_a_hang_up_arrive_and_it_can_dial_again(dialect, port, hung_up):
    board = board_with(dialect)
    old = finish(board, dial(board, port))
    finish(board, old.send(b"bye"))
    assert hung_up.wait(10)  # or simulated time outruns the server's thread
    board.run(3)
    assert finish(board, old.receive(100)) == b"bye"
    assert isinstance(finish(board, old.receive(100)), OSError)
    assert isinstance(finish(board, old.send(b"x")), OSError)
    new = finish(board, dial(board, port))
    finish(board, old.close())
    assert finish(board, echo(board, new, b"again")) == b"again"


def test_looking_for_data_takes_no_time_and_a_lost_notice_only_delays_it(port):
    board = board_with()
    stream = finish(board, dial(board, port))
    with pytest.raises(StopIteration) as done:
        stream.receive(100).send(None)
    assert done.value.value == b""
    board.modem.notify, notify = (
        lambda line: line[:12] == "+CIPRXGET: 1" or notify(line),
        (board.modem.notify),
    )
    assert finish(board, echo(board, stream, b"late"), 20) == b"late"


@BOTH
@pytest.mark.parametrize("fault", ["mute", "babbling", "restart", "no_network", "no_data"])
def test_a_fault_ends_the_stream_and_a_new_one_works_afterwards(dialect, fault, port):
    board = board_with(dialect)
    stream = finish(board, dial(board, port))
    board.event("modem " + fault)
    assert isinstance(finish(board, echo(board, stream, b"lost"), 60), OSError)
    assert isinstance(finish(board, dial(board, port), 300), OSError)
    board.event("modem normal")
    board.run(120 if dialect in ("sim800", "sim7000") and fault == "no_data" else 10)  # back-off
    until_ready(board, 120)
    stream = finish(board, dial(board, port))
    assert finish(board, echo(board, stream, b"back")) == b"back"


@pytest.mark.parametrize("damage", [lambda _: "\r\nERROR\r\n", lambda text: text[:-8] + "\r\n"])
def test_data_lost_on_the_uart_ends_the_stream_and_leaves_no_hole(damage, port):
    board = board_with("sim7600")
    stream = finish(board, dial(board, port))
    write = board.modem.write
    board.modem.write = lambda text: write(damage(text) if "GET: 3" in text else text)
    assert isinstance(finish(board, echo(board, stream, PAYLOAD)), OSError)
    board.modem.write = write
    assert isinstance(finish(board, stream.receive(100)), OSError)


@pytest.mark.parametrize("lost", [1, 2, 4, 40])
def test_bytes_lost_from_a_sim7080s_raw_data_are_noticed(lost, port):
    board = board_with("sim7080")
    stream = finish(board, dial(board, port))
    assert finish(board, echo(board, stream, b"whole")) == b"whole"
    write = board.modem.write
    board.modem.write = lambda text: write(text[:-lost] if isinstance(text, bytes) else text)
    assert isinstance(finish(board, echo(board, stream, PAYLOAD), 60), OSError)
    board.modem.write = write
    until_ready(board, 10)
    assert finish(board, echo(board, finish(board, dial(board, port)), b"back")) == b"back"


def test_a_sim7080_may_leave_out_the_empty_line_after_its_data(port):
    board = board_with("sim7080")
    stream, write = finish(board, dial(board, port)), board.modem.write
    board.modem.write = lambda text: text == "\r\n" or write(text)
    assert finish(board, echo(board, stream, PAYLOAD)) == PAYLOAD


def test_a_sim7080_that_cannot_open_in_the_background_still_connects(port):
    board = board_with("sim7080")
    del board.modem.handlers["+CACFG"]
    assert finish(board, echo(board, finish(board, dial(board, port)), b"old")) == b"old"


@pytest.mark.parametrize("dialect", DIALECTS[:2] + LTE_M)
def test_a_data_service_that_does_not_start_is_named(dialect, port):
    board = board_with(dialect, {"sms.numbers": None})
    board.event("modem no_data")
    cause = str(finish(board, dial(board, port), 100))
    assert cause.startswith("the modem has no data service") and len(cause) <= 60


@pytest.mark.parametrize(
    ("dialect", "result", "cause"),
    [
        ("sim7600", "+CIPOPEN: 0,11", "DNS has no address"),
        ("sim7080", "+CAOPEN: 0,20", "DNS has no address"),
        ("sim7080", "+CAOPEN: 0,23", "the broker refused"),
    ],
)
def test_a_failure_to_connect_is_named(dialect, result, cause, port):
    board = board_with(dialect)
    board.modem.handlers[result.split(":")[0]] = lambda _: board.modem.reply("OK", end=result)
    assert cause in str(finish(board, dial(board, port)))


@BOTH
def test_a_closed_port_and_a_bad_host_name_are_errors(dialect):
    board = board_with(dialect)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "check mqtt.host, mqtt.port" in str(
            finish(board, dial(board, unused.getsockname()[1]))
        )
    assert "host name" in str(finish(board, dial(board, 1, 'x"\rAT+CFUN=1,1\r'), 1))


@BOTH
def test_a_send_that_is_cancelled_at_the_prompt_leaves_a_working_modem(dialect, port):
    board = board_with(dialect)
    stream = finish(board, dial(board, port))
    asyncio = board.rig.runtime.shims["asyncio"]

    async def give_up():
        with contextlib.suppress(asyncio.TimeoutError):
            await asyncio.wait_for_ms(stream.send(bytes(500)), 50)

    finish(board, give_up())
    assert board.modem._prompted
    assert isinstance(finish(board, stream.send(b"x")), OSError)
    until_ready(board, 150)
    assert finish(board, echo(board, finish(board, dial(board, port)), b"back")) == b"back"


@pytest.mark.parametrize(
    ("dialect", "fault", "limit"),
    [("sim800", "normal", 15), ("sim7600", "normal", 15), ("sim7600", "no_data", 15)]
    + [pytest.param(name, "normal", 15, marks=pytest.mark.slow) for name in LTE_M]
    + [pytest.param("sim7080", "no_data", 15, marks=pytest.mark.slow)]
    + [pytest.param("sim7000", "no_data", 85 + 15, marks=pytest.mark.slow)]
    + [("sim800", "no_data", 85 + 15)],  # it takes no command while CIICR runs
)
def test_an_alarm_gets_past_tcp_that_never_rests(dialect, fault, limit, port, figures):
    board = board_with(dialect)
    board.event("modem " + fault)

    async def hog():
        while not texts(board):
            with contextlib.suppress(OSError):
                stream = await dial(board, port)
                while not texts(board):
                    await stream.send(bytes(600))

    start(board, hog())
    board.run(2)
    jam(board)
    took = board.run_until(lambda: texts(board), limit, 0.5)
    figures(seconds=took)
    assert "stall1" in texts(board)[0]


@BOTH
def test_a_prompt_with_an_unsolicited_line_right_behind_it_is_seen(dialect, port):
    board = board_with(dialect)
    board.modem.after_prompt = "+CTZV: +8,1"
    assert finish(board, echo(board, finish(board, dial(board, port)), PAYLOAD)) == PAYLOAD
    jam(board)
    board.run_until(lambda: texts(board), 15, 0.5)


@pytest.mark.parametrize(
    ("dialect", "name", "seconds"),
    [("a7670", name, 9) for name in ("+CSQ", "+CIPRXGET", "+CIPCLOSE")]
    + [("sim800", "+CIPSHUT", 65), ("sim800", "+CIICR", 85)],
)
def test_a_command_may_take_as_long_as_its_manual_allows(dialect, name, seconds, port):
    board = board_with(dialect)
    modem, handler = board.modem, board.modem.handlers[name]
    modem.handlers[name] = lambda rest: modem.after(seconds, lambda: handler(rest))
    ready_at = board.tracker.parts["modem"].ready_at
    stream = finish(board, dial(board, port), 120)
    assert not isinstance(stream, OSError)
    finish(board, stream.close())
    board.run(60)
    assert is_ready(board) and board.tracker.parts["modem"].ready_at == ready_at


def keep_dialling(board, port):
    """Dial every 10 s until it works. Return the times of the CIICRs, and the outcome."""
    times, activate = [], board.modem.handlers["+CIICR"]
    board.modem.handlers["+CIICR"] = lambda rest: (times.append(board.seconds), activate(rest))

    async def persist():
        while True:
            with contextlib.suppress(OSError):
                return await dial(board, port)
            await board.rig.runtime.shims["asyncio"].sleep_ms(10_000)

    return times, start(board, persist())


def test_a_sim800_with_a_hung_data_service_tries_ever_less_often(port, figures):
    board = board_with()
    board.event("modem no_data")
    times, outcome = keep_dialling(board, port)
    board.run(2550)
    rests = [later - earlier - 80 for earlier, later in itertools.pairwise(times)]  # CIICR: 80 s
    assert rests == pytest.approx([120, 240, 480, 600, 600], abs=12)
    figures(deaf_percent=100 * 80 / (80 + rests[-1]))
    board.event("modem normal")
    board.run_until(lambda: outcome, 700, 1)
    board.event("modem no_data")
    times, _ = keep_dialling(board, port)
    board.run(300)
    assert times[1] - times[0] - 80 == pytest.approx(120, abs=12)  # success starts it afresh


def test_without_sms_a_sim800_does_not_hold_back(port):
    board = board_with(settings={"sms.numbers": None})
    board.modem.data.attached = False
    board.event("modem no_data")
    times, _ = keep_dialling(board, port)
    board.run(110)
    assert len(times) == 2


@pytest.mark.parametrize(("attaches", "seconds"), [(True, 60), (False, 120)])
def test_a_detached_sim800_dials_once_it_is_attached_or_after_two_minutes(attaches, seconds, port):
    board = board_with()
    board.modem.data.attached = False
    began = board.seconds
    times, outcome = keep_dialling(board, port)
    board.run(55)
    board.modem.data.attached = attaches
    board.run_until(lambda: outcome, 90, 1)
    assert times == [pytest.approx(began + seconds, abs=12)]


@pytest.mark.slow
@pytest.mark.parametrize("baud", [9600, 115200])
@pytest.mark.parametrize("dialect", DIALECTS + LTE_M)
def test_280_kb_come_through_whole_while_it_stows_and_sends_an_sms(
    dialect, baud, figures, monkeypatch
):
    """As an update does: each short request is answered by a message of 1 kB."""
    monkeypatch.setattr(internet, "_CROSSING_MS", 2)  # this server sends nothing unasked
    release, size = random.Random(1).randbytes(280_000), 1000
    board = board_with(dialect, {"modem.baud": baud})
    sleep_ms = board.rig.runtime.shims["asyncio"].sleep_ms

    def serve():
        with server.accept()[0] as client, client.makefile("rb") as requests:
            while request := requests.readline():
                client.sendall(release[int(request) :][:size])

    async def download(stream):
        got = bytearray()
        for offset in range(0, len(release), size):
            await stream.send(b"%60d\n" % offset)
            while len(got) < offset + size:
                got += await stream.receive(512)
                await sleep_ms(20)
        await stream.close()
        return got

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        stream = finish(board, dial(board, server.getsockname()[1]))
        began, outcome = board.seconds, start(board, download(stream))
        board.run(30)
        jam(board)
        board.run_until(lambda: board.mode in ("stow", "fault"), 4)
        board.run_until(lambda: texts(board), 15)
        board.run_until(lambda: outcome, 3600, 1)
    figures(minutes=(board.seconds - began) / 60)
    assert outcome == [release] and board.modem.starts == 1
