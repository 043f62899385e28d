"""A second front beside the first."""

import pytest

import lexfront

NAME = "<img src=x onerror=alert(1)>"


def network(sources, objectives=("cost", "co2"), name="base"):
    """Each source can send all 10 units, at its rates."""
    routes = {(source, "X"): {key: rates[key] for key in objectives} for source, rates in sources.items()}
    return lexfront.transportation(dict.fromkeys(sources, 10), {"X": 10}, routes, name=name)


A, B, C = {"cost": 1, "co2": 5}, {"cost": 4, "co2": 2}, {"cost": 3, "co2": 1}


@pytest.fixture(scope="module")
def first():
    return lexfront.front(network({"A": A, "B": B}), "complete", jobs=1)


@pytest.fixture(scope="module")
def second():
    return lexfront.front(network({"A": A, "C": C}, ("co2", "cost"), NAME), "complete", jobs=1)


@pytest.mark.slow
def test_a_plan_of_each_is_compared(show, first, second):
    page = show(first, with_=second)
    assert NAME in page.inner_text("#legend") and not page.locator("img").count()
    assert page.locator("#other-objectives td:text('same')").count() == 2
    page.click("#next")
    words = " ".join(page.inner_text("#other").split())
    assert "cost 40 30 −10 (−25.0%) better co2 20 10 −10 (−50.0%) better" in words
    assert "Opens C. Closes B. Routes: 1 opened, 1 closed, 0 changed" in words
    page.click("#other-next")
    page.reload()
    assert "cost 40 10" in " ".join(page.inner_text("#other").split())


def test_the_command_names_a_namesake_by_its_file(cli, first, tmp_path):
    first.save("a.json")
    first.save("wider.json")
    assert cli("report", "a.json", "--with", "wider.json", "--out", "both.html").status == 0
    assert '"others":[{"name":"wider"' in (tmp_path / "both.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("other", "out", "message"),
    [
        ("cost.json", "x.html", "cost.json: its objectives do not match"),
        ("shape.json", "x.html", "shape.json: its numbers have the shape triangular"),
        ("none.json", "x.html", "none.json"),
        ("a.json", "x.xlsx", "must be an .html file"),
    ],
)
def test_what_does_not_compare_is_refused(cli, tmp_path, other, out, message):
    lexfront.solve("mills").save("a.json")
    lexfront.solve(network({"A": A}, ["cost"])).save("cost.json")
    lexfront.solve(lexfront.load("mills", shape="triangular")).save("shape.json")
    ran = cli("report", "a.json", "--with", other, "--out", out)
    assert ran.status == 2 and message in ran.err and not (tmp_path / out).exists()
