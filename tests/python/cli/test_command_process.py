"""The command as a process: pipes, terminals and signals."""

import contextlib
import json
import os
import select
import signal
import struct
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")

GOF = [sys.executable, "-m", "libgof", "test"]
ENDLESS = ["poisson", "--dataset", "yeast", "--simulations", "1e14", "--threads", "1"]
PIPE = subprocess.PIPE


@contextlib.contextmanager
def running(arguments, **streams):
    def accept_interrupts():
        # A test run in the background would hand on an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(GOF + arguments, preexec_fn=accept_interrupts, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([descriptor], [], [], 120)[0], seen
        more = os.read(descriptor, 4096)
        assert more, seen
        seen += more
    return seen


def test_a_pipeline_in_an_ascii_locale():
    environment = {**os.environ, "LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
    data = "crème,30\nthé,10\n".encode()
    done = subprocess.run(
        [*GOF, "uniform", "--counts", "-"], input=data, env=environment, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"cr\xe8me" in done.stdout


def test_a_forced_bar_stays_out_of_the_output():
    arguments = ["poisson", "--dataset", "yeast", "--json", "--progress"]
    done = subprocess.run(GOF + arguments, capture_output=True, check=True)
    assert json.loads(done.stdout)["n"] == 400
    assert b"100%" in done.stderr


def test_a_terminal_gets_a_bar_a_pipe_gets_none_and_ctrl_c_ends_both():
    import fcntl
    import termios

    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    # The note about the title shows that the run is about to start.
    arguments = ["poisson", "--counts", "-", *ENDLESS[3:]]
    with running(arguments, stdin=PIPE, stdout=PIPE, stderr=PIPE) as piped:
        piped.stdin.write(b"Horse kicks\n\n0,109\n1,65\n2,22\n")
        piped.stdin.close()
        read_until(piped.stderr.fileno(), b"\n")
        with running(ENDLESS, stdout=PIPE, stderr=terminal) as shown:
            read_until(screen, b"%|")
            for process in piped, shown:
                process.send_signal(signal.SIGINT)
                assert (process.wait(120), process.stdout.read()) == (130, b"")
        assert piped.stderr.read() == b"gof: interrupted\n"
    assert b"Traceback" not in read_until(screen, b"gof: interrupted")
    os.close(screen)
    os.close(terminal)


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*GOF, "poisson", "--dataset", "yeast"], stdout=writing, stderr=PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_reported():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*GOF, "poisson", "--dataset", "yeast"], stdout=full, stderr=PIPE)
    assert done.returncode == 1
    assert done.stderr.startswith(b"gof: error: cannot write the result")


def test_ctrl_c_while_the_command_loads_ends_it_quietly():
    program = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
from _libgof_launch import main
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")
