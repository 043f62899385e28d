"""Segments, rays and surfaces, in the report and in figures."""

from dataclasses import replace

import numpy as np
import pytest

import lexfront
from lexfront.results.geometry import rays_of, surface_of
from lexfront.results.result import Segment


def simplex(kind="continuous"):
    """The front is the triangle x + y + z = 6, with the last objective maximised."""
    model = lexfront.Model()
    x, y, z = (getattr(model, kind)(name, upper=6) for name in "xyz")
    model.minimize("a", x), model.minimize("b", y), model.maximize("c", -1 * z)
    model.constrain(x + y + z >= 6)
    return model


@pytest.fixture(scope="module")
def pieces():
    front = lexfront.front("mahajan-gupta", "complete", jobs=1)
    p, rays = front.points, ({"cost": 1.0, "delay": -0.01},)
    segments = (Segment((p[0], p[1]), (False, False)), Segment((p[3], p[4]), (True, False)))
    return replace(front, points=(*p[:3], *p[4:]), segments=segments, rays=rays), front.levels


def trace(page, name):
    return page.evaluate("name => panels[0].node.data.find(t => t.name === name).x", name)


@pytest.mark.slow
def test_the_report_draws_segments_open_ends_and_rays(show, pieces):
    front, cost = pieces[0], pieces[1][:, 0]
    page = show(front)
    assert trace(page, "segments") == pytest.approx([*cost[:2], None, *cost[3:5], None])
    assert trace(page, "open ends") == [cost[3]] and trace(page, "rays")[0] == cost[-1] < trace(page, "rays")[1]
    assert "open end" in page.inner_text("#legend") and page.is_hidden("#surface-section")
    page.fill("#limit-0", str(middle := cost[:2].mean()))
    page.wait_for_selector("#count:text('1 of 6')")
    assert trace(page, "segments") == pytest.approx([cost[0], middle, None])


def test_the_figure_draws_them_too(pieces):
    drawn = {each.get_label(): each for each in pieces[0].plot().axes[0].collections}
    assert np.allclose(drawn["segment"].get_segments(), pieces[1][[[0, 1], [3, 4]]])
    assert np.allclose(drawn["open end"].get_offsets(), pieces[1][[3]])
    assert np.allclose(drawn["ray"].get_segments()[0][0], pieces[1][-1])


def test_a_ray_leaves_the_end_that_it_continues(pieces):
    front = replace(pieces[0], rays=({"cost": -1e-4, "delay": 5.0},))
    assert np.allclose(rays_of(front)[0, 0], pieces[1][0])


@pytest.mark.slow
def test_a_surface_says_whether_it_is_exact(show):
    sample, whole = (lexfront.front(simplex(), method, solves=20, jobs=1) for method in ("grid", "complete"))
    page = show(replace(sample, error_bound=0.0312))
    assert "interpolates" in page.inner_text("#surface-note") and "at most 3.2%" in page.inner_text("#summary")
    assert "is exact" in show(whole).inner_text("#surface-note")
    assert page.evaluate("!drawsSurface || byId('surface').data[0].i.length === 1")
    assert whole.plot().axes[-1].get_title() == "exact surface"
    assert len(sample.plot().axes) == 3 and "sample" in sample.plot(surface=True).axes[-1].get_title()
    a, b, c = sample.levels[surface_of(sample).faces].transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(18 * 3**0.5)


def test_whole_numbers_have_no_surface():
    assert surface_of(lexfront.front(simplex("integer"), solves=12, jobs=1)) is None
