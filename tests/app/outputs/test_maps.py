"""Places and coastlines on the flat map."""

import math

import pytest

from lexfront.outputs.maps import map_data


def kilometres(drawn, a, b):
    spots = dict(drawn["places"][0])
    return math.dist(spots[a], spots[b]) * drawn["kmPerUnit"]


def test_distances_are_true_and_only_near_coasts_are_kept():
    drawn = map_data([{"Paris": (48.857, 2.352), "London": (51.507, -0.128)}])
    assert kilometres(drawn, "Paris", "London") == pytest.approx(344, rel=0.01)
    assert 500 < len(drawn["land"]) < 10_000


def test_a_network_across_the_date_line_stays_together():
    drawn = map_data([{"Suva": (-18.14, 178.44), "Apia": (-13.83, -171.76)}])
    assert kilometres(drawn, "Suva", "Apia") == pytest.approx(1152, rel=0.01)
    (_, suva), (_, apia) = drawn["places"][0]
    assert apia[0] > suva[0] and apia[1] < suva[1] and drawn["land"]


def test_one_spot_has_no_coasts_and_none_has_no_map():
    assert map_data([{"Pole": (90, 0)}])["land"] is None
    assert map_data([{}, {}]) is None
