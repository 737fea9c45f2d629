import io
import json
import re
import threading
import time
from contextlib import closing
from html import unescape

import pytest

import tutor
from tutor.exercise import registry
from tutor.web.server import host_check
from tutor.web.workers import SLOW_QUEUE, Overloaded, Workers


def words(response):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def move(client, *moves, address="/en/exercise16/practice"):
    return client.post(address, data={"moves": json.dumps(moves)})


def test_the_browsers_language_is_chosen_and_nothing_comes_from_elsewhere(client):
    page = client.get("/", headers={"Accept-Language": "it-IT,it;q=0.9"}, follow_redirects=True)
    assert "Metodi di discesa" in page.text and "/it/exercise16" in page.text
    assert "://" not in page.text and "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "Set-Cookie" not in page.headers


@pytest.mark.parametrize("method", registry.names())
def test_every_form_is_filled_with_an_example_that_can_be_practised(client, method):
    form = client.get(f"/it/{method}").text
    fields = re.findall(r'name="(\w+)" value="([^"]+)"', form)
    fields += re.findall(r'<select [^>]*name="(\w+)">(?:(?!</select>).)*<option selected>([^<]*)', form, re.DOTALL)
    assert {name for name, _ in fields} == set(registry.find(method).example)
    page = client.get(f"/it/{method}/practice", query_string={name: unescape(value) for name, value in fields})
    assert page.status_code == 200 and "Passo 1 di" in page.text


def test_a_typed_problem_is_solved_with_its_picture(client):
    page = client.get(
        "/en/steepest-descent/solution", query_string={"minimize": "x^2 + 3y^2", "x0": "(3; 1)", "rho": ""}
    )
    assert "Iteration 1" in words(page) and "data:image/svg+xml" in page.text


def test_a_bad_problem_comes_back_in_its_form_as_text(client):
    page = client.get("/en/derivatives/solution", query_string={"f": '"><script>x'})
    assert page.status_code == 400 and "was not expected" in page.text
    assert 'value="&#34;&gt;&lt;script&gt;x"' in page.text and "<script>x" not in page.text


def test_practice_tells_no_answer_before_it_is_earned(client):
    address = "/en/steepest-descent/practice?f=x^2%2B7y^2&x0=(1234,4321)&iterations=1"
    told = [client.get(address), move(client, "a(1, 2)", address=address), move(client, "h", "h", "h", address=address)]
    assert [page.status_code for page in told] == [200] * 3
    assert not any("60494" in page.text for page in told)
    assert "60494" in move(client, "s", address=address).text


def test_the_preview_reads_without_judging(client):
    right, wrong, broken = (
        client.post("/en/exercise16/preview", data={"text": t}) for t in ("(-1; 1)", "(-1; 2)", "(1,")
    )
    assert right.text == wrong.text.replace(">2<", ">1<") and "<math" in right.text
    assert "never closed" in broken.text


def test_a_dropped_file_is_marked(client):
    file = (io.BytesIO("d₀ = (1; −1)\nalpha_1 = 0,2\nx_1 = <b>".encode("utf-16")), "mine.txt")
    page = client.post("/en/exercise16/marks", data={"file": file})
    assert "points uphill" in words(page) and "1 of 9" in words(page) and "<b>" not in page.text


@pytest.mark.parametrize(
    ("method", "inputs", "key"),
    [
        ("gauss-newton", {"model": "a*t", "variables": "a", "x0": "1"}, "data"),
        ("conjugate-gradient", {"b": "(1, 1)", "tolerance": "1e-6"}, "A"),
    ],
)
def test_no_request_reads_a_file(client, tmp_path, method, inputs, key):
    file = tmp_path / ("data.csv" if key == "data" else "A.mtx")
    file.write_text(
        "t,y\n1,2\n2,4\n" if key == "data" else "%%MatrixMarket matrix array real general\n2 2\n2\n0\n0\n2\n"
    )
    assert tutor.solve(method, **inputs, **{key: str(file)}).status == "converged"
    assert client.get(f"/en/{method}/solution", query_string={**inputs, key: str(file)}).status_code == 400


def test_an_exercise_is_never_named_by_a_path(client, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text('method = "derivatives"\nf = "x^2"')
    monkeypatch.chdir(tmp_path)
    assert {client.get(f"/en/{name}/solution").status_code for name in ("mine.toml", "..%2Fmine.toml")} == {404}


def test_requests_are_bounded(client):
    assert client.post("/en/exercise16/marks", data={"typed": "x" * 2_000_000}).status_code == 413
    assert {move(client, *moves).status_code for moves in (["h"] * 5000, [""], [7], ["x"])} == {400}


def test_the_host_header_is_checked(client):
    assert client.get("/en/", headers={"Host": "other.example"}).status_code == 421
    private, public = host_check("127.0.0.1"), host_check("0.0.0.0", ("tutor.example",))
    hosts = ("localhost:8000", "[::1]:8000", "192.0.2.7:8000", "tutor.example", "localhost.other.example")
    assert [private(host) for host in hosts] == [True, True, False, False, False]
    assert [public(host) for host in hosts] == [True, True, True, True, False]


def test_heavy_work_is_stopped_and_holds_nobody_up():
    def heavy():
        try:
            workers.slowly(time.sleep, 600)
        except Overloaded as error:
            refusals.append(error.message.key)

    refusals = []
    with closing(Workers(quick_seconds=30, slow_seconds=0.5)) as workers:
        assert workers.quickly(abs, -1) == 1
        threads = [threading.Thread(target=heavy) for _ in range(SLOW_QUEUE + 1)]
        for thread in threads:
            thread.start()
        assert workers.quickly(abs, -2) == 2
        assert any(thread.is_alive() for thread in threads)
        for thread in threads:
            thread.join()
    assert sorted(refusals) == ["web.busy", *["web.too-heavy"] * SLOW_QUEUE]
