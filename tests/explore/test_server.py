"""The page's server, without a browser."""

import base64
import io
import shlex
import socket

import openpyxl
import pytest

from rsbounds import Code, Decoder, bound
from rsbounds.analysis import calculated_rates
from rsbounds.api import bound as api_bound
from rsbounds.catalogue.channels import CHANNELS
from rsbounds.catalogue.decoders import DECODERS
from rsbounds.explore import server
from rsbounds.explore.form import Form

FIELDS = {"n": "15", "k": "11", "decoder": "bm,bgmd", "target": "1e-9"}


@pytest.fixture
def client():
    return server.application().test_client()


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"decoder": "lcc,cga,bgmd", "test_symbols": "2, 3", "multiplicity": "inf", "rate": "ber"},
        {"modulation": "pam4", "llr_bits": "3", "points": "-1,12", "axis": "snr", "target": "1e-3"},
        {"channel": "bec", "group": "2", "modulation": "pam4"},
        {
            "channel": "burst",
            "propagation": "0.5",
            "precoding": "on",
            "code": "dvb",
            "n": "",
            "k": "",
        },
    ],
)
def test_each_download_is_what_its_command_prints(client, run, fields):
    body = {"fields": FIELDS | fields}
    shown = client.post("/view", json=body).json
    assert shown["pictures"].keys() == {"curves", "region"}
    for name in ("curves", "gains", "region"):
        words = shlex.split(shown["sections"][name]["command"])[1:]
        saved = client.post(f"/download/{name}.csv", json=body).text
        assert saved and saved == run([*words, "--format", "csv"]).out


def test_the_choices_are_the_catalogues(client):
    page = client.get("/")
    assert all(f'value="{name}"' in page.text for name in (*DECODERS, *CHANNELS))
    assert "default-src 'self'" in page.headers["Content-Security-Policy"] and "//" not in page.text


def test_a_workbook_can_be_uploaded(client):
    book = openpyxl.Workbook()
    for row in [("label", "EbN0", "FER"), ("Möbius", 5, 0.1)]:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    upload = {"name": "curve.xlsx", "content": base64.b64encode(stream.getvalue()).decode()}
    shown = client.post("/view", json={"fields": FIELDS, "upload": upload}).json
    assert any("Möbius" in value["text"] for value in shown["pictures"]["curves"]["values"])


def test_an_upload_is_named_as_the_user_named_it(client):
    upload = {"name": "../my curve.csv", "content": base64.b64encode(b"5,0.1").decode()}
    shown = client.post("/view", json={"fields": FIELDS, "upload": upload}).json["sections"]
    assert shown["measured"]["error"].startswith("error: ../my curve.csv has no curve")
    body = {"fields": FIELDS, "upload": upload | {"columns": "1,2"}}
    shown = client.post("/view", json=body).json
    assert shown["sections"]["measured"]["command"].endswith("'../my curve.csv' --columns 1,2")
    assert any("your curve" in value["text"] for value in shown["pictures"]["curves"]["values"])


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Host": "other.example"},
     {"Origin": "http://localhost:1"}, {"Sec-Fetch-Site": "cross-site"},
     {"Host": "localhost:9000", "Origin": "http://localhost:9001"},
     {"Host": "localhost:9000", "Origin": "http://localhost"},
     {"Host": "localhost:9000", "Sec-Fetch-Site": "same-site"},
     {"Host": "localhost.other.example:9000"}, {"Host": "127.0.0.1.other.example"},
     {"Host": "other.example:9000", "Origin": "http://other.example:9000"}],
)  # fmt: skip
def test_other_origins_are_refused(client, headers):
    for path in ("/", "/static/page.js", "/status"):
        assert client.get(path, headers=headers).status_code == 403
    assert client.post("/view", json={"fields": FIELDS}, headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["localhost:9000", "127.0.0.1:9000", "127.0.0.2", "[::1]:9000"])
def test_a_tunnel_may_use_another_port(client, host):
    headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
    assert client.post("/stop", headers=headers).json["running"] is False


@pytest.mark.parametrize(
    "body",
    [
        [],
        {"fields": 1},
        {"fields": {}},
        {"fields": FIELDS, "upload": {"name": "a", "content": "a"}},
    ],
)
def test_a_malformed_request_gets_one_line(client, body):
    answer = client.post("/view", json=body)
    assert answer.status_code in (400, 422) and answer.json["error"].startswith("error: ")


def test_it_listens_on_loopback_and_names_a_port_that_is_taken(run):
    own = server.bind_server(0)
    with own.socket:
        assert own.socket.getsockname() == ("127.0.0.1", own.port)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refusal = run(f"explore --no-browser --port {taken.getsockname()[1]}").error
    assert "in use; give another --port" in refusal


def test_the_page_a_command_and_a_function_build_the_same_request(run, monkeypatch):
    requests = []
    for module in (calculated_rates, api_bound):
        monkeypatch.setattr(
            module, "calculate_rates", lambda asked, _: requests.append(asked) or []
        )
    bound(Code(15, 11), ["bm", Decoder("lcc", test_symbols=2)], llr_bits=[3, 4], snr=[6, 7])
    run("bound 15 11 --decoder bm,lcc --test-symbols 2 --llr-bits 3,4 --snr 6:7")
    fields = {"decoder": "bm,lcc", "test_symbols": "2", "llr_bits": "3,4", "points": "6,7"}
    form = Form(FIELDS | fields | {"axis": "snr"})
    assert requests == [form.request(form.names, form.points())] * 2 and hash(requests[0])
