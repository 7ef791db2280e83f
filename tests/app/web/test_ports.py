import io
import mimetypes
import os
import socket
import sys
import webbrowser
from unittest import mock

import pytest

from kuicheck.cli.commands import serve
from kuicheck.parser.errors import KuicheckError
from kuicheck.web import ports, server
from support import run


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    def become(name):
        monkeypatch.setattr(ports, "_folder", lambda: tmp_path / name)

    become("first")
    return become


@pytest.fixture
def port():
    """One that is free, and low enough to have others above it."""
    with ports._first_free(range(21000 + os.getpid() % 9000, 32000)) as probe:
        return probe.getsockname()[1]


@pytest.fixture
def opened(port, monkeypatch):
    """The addresses that `serve` opens. It returns where it would go on serving."""
    addresses = []
    monkeypatch.setattr(serve, "DEFAULT_PORT", port)
    monkeypatch.setattr(server, "server_on", mock.Mock())
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    return addresses


def test_a_second_start_opens_the_running_page_until_that_stops(port, opened):
    with ports.seat(None, port, []):
        second = run("serve", "--lang", "ja")
    assert (second.status, "すでに起動" in second.out) == (0, True)
    assert not server.server_on.called
    assert "で起動しました" in run("serve", "--lang", "ja").out
    assert opened == [f"http://127.0.0.1:{port}/"] * 2


def test_another_users_page_is_never_taken_for_ours_and_each_keeps_a_port(port, user):
    with ports.seat(None, port, []):
        user("second")
        with ports.seat(None, port, []) as own, ports.seat(None, port, []) as again:
            assert own.listener
            assert again.port == own.port != port
            assert again.listener is None
    with ports.seat(None, port, []) as next_day:
        assert (next_day.port, next_day.usual_port) == (own.port, own.port)


def test_a_taken_port_is_left_alone_with_a_warning_and_used_again_once_free(port, opened, monkeypatch):
    run("serve")
    keyboard = io.StringIO("\n")
    keyboard.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", keyboard)
    with socket.create_server(("127.0.0.1", port)) as other:
        moved = run("serve")
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()
    assert f"--port {port}" in moved.err
    assert keyboard.read() == ""
    assert run("serve").err == ""
    assert opened[0] == opened[2] != opened[1]


def test_a_page_with_other_rules_or_of_another_version_is_not_opened(port, tmp_path, monkeypatch):
    with ports.seat(None, port, []):
        with pytest.raises(KuicheckError, match="Close its window"), ports.seat(None, port, [str(tmp_path)]):
            pass
        monkeypatch.setattr(ports, "VERSION", "99")
        with pytest.raises(KuicheckError, match="Another copy"), ports.seat(port, port, []):
            pass


def test_a_port_asked_for_does_not_become_the_usual_one(port):
    with ports.seat(port + 101, port, []), ports.seat(None, port, []) as usual:
        assert usual.port == port


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1, "port": "x"}', '{"format": 2, "port": 1}'])
def test_a_damaged_record_is_ignored(port, tmp_path, content):
    (tmp_path / "first").mkdir()
    for name in ("usual.json", f"{port}.json"):
        (tmp_path / "first" / name).write_text(content)
    with ports.seat(None, port, []) as seat:
        assert seat.listener.getsockname()[1] == port


def test_a_user_with_no_folder_to_write_in_gets_a_page(port, tmp_path):
    (tmp_path / "first").write_text("not a folder")
    with ports.seat(None, port, []) as seat:
        assert seat.listener.getsockname()[1] == port


@pytest.mark.parametrize("number", [-1, 70000])
def test_a_number_that_is_no_port_is_refused(number):
    assert "0-65535" in run("serve", "--no-browser", f"--port={number}").err


def test_scripts_are_served_as_scripts_whatever_the_registry_says():
    mimetypes.add_type("text/plain", ".js")
    with server.create_app().test_client().get("/static/main.js") as answer:
        assert answer.mimetype == "text/javascript"
