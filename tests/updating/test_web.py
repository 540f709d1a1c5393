"""Against a real HTTP server on the loopback address."""

import socket
import time
from contextlib import closing
from datetime import date

import httpx
import pytest

from rinexqc.common.errors import RefusalError
from rinexqc.updating import web
from rinexqc.updating.sources import BKG, CODE, IGS, PUBLISHERS, Wanted, addresses
from tests.support import run
from tests.updating.mirrors import BIASES, all_files, biases, stored


def get(address, most_bytes=1 << 20, limit_s=20):
    with closing(web.Web(time.monotonic() + limit_s, print)) as client:
        return client.get(address, most_bytes)


def redirect(target):
    return lambda handler: handler.reply(302, b"", Location=target)


def test_the_publishers_addresses(monkeypatch):
    with monkeypatch.context() as bare:  # only texts are compared; nothing is asked for
        for publisher in PUBLISHERS:
            bare.delenv(publisher.variable)
        found = [list(addresses(Wanted(p, ("N",), date(2026, 2, 3)), None)) for p in PUBLISHERS]
    assert found == [
        [("N", "https://files.igs.org/pub/station/general/N")],
        [("N", "https://www.aiub.unibe.ch/download/CODE/2026/N.Z")],
        [("N", "https://igs.bkg.bund.de/root_ftp/IGS/BRDC/2026/034/N.gz")],
    ]


def test_a_mirror_in_the_official_tree_that_redirects_and_stumbles(server):
    names, satellites, _ = all_files().values()
    server.answers = {
        "/rcvr_ant.tab": [503, redirect("/moved")],
        "/moved": names,
        "/pub/station/general/igs_satellite_metadata.snx": satellites,
        f"/CODE/2024/{BIASES.removesuffix('.Z')}": biases(),
    }
    result = run("update", "--from", server.address.replace("//", "//me:secret@") + "/")
    assert (result.exit_code, len(stored()), result.stderr) == (0, 3, "")
    assert "Biases: new for 2024-03; not in the mirror: 2023-12 to 2024-02." in result.stdout


def test_a_publisher_must_have_the_lists_but_not_each_month(server, monkeypatch):
    for publisher in (IGS, CODE, BKG):
        monkeypatch.setenv(publisher.variable, server.address.replace("//", "//me:secret@"))
    server.answers = {f"/{name}": content for name, content in all_files().items()}
    result = run("update")
    assert (result.exit_code, "not published: 2023-12 to 2024-02" in result.stdout) == (0, True)
    del server.answers["/rcvr_ant.tab"]
    result = run("update")
    assert (result.exit_code, "secret" in result.output) == (1, False)
    assert f"rcvr_ant.tab is not at {server.address}; RINEXQC_IGS_ADDRESS" in result.stderr


@pytest.mark.parametrize(
    ("answer", "requests", "cause"),
    [(503, 3, "fails: HTTP 503"), (403, 3, "keeps refusing"), (b"<html>Hello", 5, "a web page")],
)
def test_a_failing_server_is_soon_left_alone(server, answer, requests, cause):
    server.otherwise = answer
    result = run("update", "--from", server.address)
    assert (result.exit_code, len(server.asked), stored()) == (1, requests, {})
    assert (cause in result.stderr, "not in the mirror" in result.stdout) == (True, False)


def test_a_server_that_is_down_is_not_one_that_lacks_the_months():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        result = run("update", "--from", f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert (result.exit_code, result.stderr.count(" not updated: 127.0.0.1")) == (1, 3)
    assert "not in the mirror" not in result.stdout


def test_a_broken_connection_is_tried_again(server):
    def cut(handler):
        handler.close_connection = True
        handler.reply(200, b"wh", **{"Content-Length": 5})

    server.answers = {"/a": [cut, b"whole"]}
    assert get(f"{server.address}/a") == b"whole"


def test_limits_of_size_redirects_and_time(server):
    def trickle(handler):
        handler.reply(200, b"", **{"Content-Length": 50})
        for _ in range(50):
            handler.wfile.write(b"x"), time.sleep(0.02)

    server.answers = {"/big": bytes(2 << 20), "/loop": redirect("/loop"), "/slow": trickle}
    for path, limit_s, cause in [("big", 20, "MiB"), ("loop", 20, "redir"), ("slow", 0.2, "time")]:
        with pytest.raises(RefusalError, match=cause):
            get(f"{server.address}/{path}", limit_s=limit_s)


def test_no_redirect_leads_to_a_file_or_out_of_https(server, tmp_path):
    (tmp_path / "own").write_text("mine")
    server.answers = {"/a": redirect((tmp_path / "own").as_uri())}
    with pytest.raises(RefusalError, match="from http to file"):
        get(f"{server.address}/a")
    plain = httpx.URL(server.address)
    web.require_safe_redirect(plain, plain.copy_with(scheme="https"))
    with pytest.raises(RefusalError, match="from https to http"):
        web.require_safe_redirect(plain.copy_with(scheme="https"), plain)


def test_the_environments_proxy_is_used(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.address)
    server.answers = {f"{server.address}/a": b"by proxy", "/a": b"direct"}
    assert get(f"{server.address}/a") == b"by proxy"
