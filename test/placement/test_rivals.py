import importlib
import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.cluster import DBSCAN

from wsn_mission_planner.placement import (
    circle_packing,
    dbscan,
    density_peaks,
    graph,
    kmeans,
    voronoi,
)
from wsn_mission_planner.placement.clusters import Sites

NAMES = ("voronoi", "kmeans", "dbscan", "graph", "circle_packing", "density_peaks")
every_rival = pytest.mark.parametrize(
    "place",
    [importlib.import_module(f"wsn_mission_planner.placement.{name}").place for name in NAMES],
    ids=NAMES,
)
RANDOM = np.random.default_rng(1)
SCATTER = RANDOM.uniform(0, 1000, (150, 2))
GRID = np.array(list(itertools.product(range(12), repeat=2))) * 100.0
AWKWARD = {
    "one sensor": ([[3, 4]], 100),
    "one spot": ([[0.1, 0.7]] * 7, [0, 1, 2, 3, 4, 5, 6]),
    "a line": (np.arange(200)[:, None] * [30.0, 40.0], 100),
    "a grid exactly one reach apart": (GRID, 100),
    "far from the origin": (SCATTER / 100 + 9e7, 1),
    "no reach": (SCATTER, 0),
    "unequal reaches": (SCATTER, RANDOM.choice([0, 5, 80, 5000], 150)),
    "too close to tell apart": (SCATTER[:6] * 1e-200, 0),
}


def distances(positions, stops):
    offsets = np.asarray(positions, float)[:, None] - stops
    return np.hypot(offsets[..., 0], offsets[..., 1])


def placed(place, positions, reaches, seed=0):
    """Return the stops, having checked that they cover every sensor."""
    positions = np.asarray(positions, float)
    reaches = np.broadcast_to(reaches, len(positions)).astype(float)
    stops = place(positions, reaches, seed)
    assert stops.shape[1:] == (2,)
    assert (distances(positions, stops).min(axis=1) <= reaches).all()
    return stops


@every_rival
@pytest.mark.parametrize("field", AWKWARD)
def test_an_awkward_field_is_covered(place, field):
    positions, reaches = AWKWARD[field]
    assert len(placed(place, positions, reaches)) <= len(positions)


@every_rival
@settings(max_examples=30)
@given(
    st.lists(
        st.tuples(st.floats(-300, 300), st.integers(-3, 3), st.floats(0, 200)),
        min_size=1,
        max_size=25,
    )
)
def test_any_field_is_covered(place, sensors):
    table = np.array(sensors)
    assert len(placed(place, table[:, :2] * [1, 50], table[:, 2])) <= len(table)


@every_rival
def test_clumps_far_apart_get_one_stop_each(place):
    clumps = np.vstack([SCATTER[:20] / 20 + [2000 * k, 700 * (k % 2)] for k in range(5)])
    assert len(placed(place, clumps, 100)) == 5


@every_rival
def test_a_seed_gives_one_placement_whatever_the_order_of_the_sensors(place):
    assert np.array_equal(placed(place, SCATTER, 150, 7), placed(place, SCATTER[::-1], 150, 7))


@every_rival
def test_a_dense_field_takes_few_stops_and_little_memory(place):
    positions = np.random.default_rng(2).uniform(0, 160, (3000, 2))
    tracemalloc.start()
    try:
        stops = placed(place, positions, 100)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(stops) <= 8
    assert peak_bytes < 3000 * 3000 * 4


def test_voronoi_hovers_above_the_sensor_with_the_most_neighbours():
    star = [[0, 0], [90, 0], [-90, 0], [0, 90], [0, -90]]
    assert placed(voronoi.place, star, 100).tolist() == [[0, 0]]


def test_kmeans_hovers_at_the_means_of_its_clusters():
    stops = placed(kmeans.place, [[0, 0], [30, 0], [0, 60], [1000, 0], [1000, 50]], 100)
    assert sorted(stops.tolist()) == [[10, 20], [1000, 25]]


def test_dbscan_gives_each_outlier_a_stop_even_where_two_could_share():
    stops = placed(dbscan.place, [[0, 0], [40, 0], [500, 0], [650, 0]], 100)
    assert sorted(stops.tolist()) == [[20, 0], [500, 0], [650, 0]]


@pytest.mark.parametrize("radius", [30, 60, 90])
def test_dbscan_finds_the_clusters_that_scikit_learn_does(radius):
    sites = Sites.of(SCATTER, np.zeros(len(SCATTER)))
    ours = dbscan.density_clusters(sites, radius)
    theirs = DBSCAN(eps=radius, min_samples=2).fit_predict(sites.positions)
    together = (theirs[:, None] == theirs) & (theirs >= 0) | np.eye(len(theirs), dtype=bool)
    assert np.array_equal(ours[:, None] == ours, together)


def test_graph_cuts_the_bridge_between_two_cliques():
    left = [[0, 0], [0, 30], [0, -30], [80, 0]]
    right = [[250 - x, y] for x, y in left]
    assert sorted(placed(graph.place, left + right, 100).tolist()) == [[20, 0], [230, 0]]


@pytest.mark.parametrize("seed", range(5))
def test_the_first_circle_covers_as_many_as_any_point_of_a_fine_grid(seed):
    positions = np.random.default_rng(seed).uniform(0, 400, (13, 2))
    probes = np.mgrid[0:400:2, 0:400:2].reshape(2, -1).T
    first = placed(circle_packing.place, positions, 100)[:1]
    most = (distances(positions, probes) <= 100).sum(axis=0).max()
    assert (distances(positions, first) <= 100).sum() >= most


def test_density_peaks_has_the_decision_graph_of_all_pairs():
    points = SCATTER[:45]
    apart = distances(points, points)
    densities = np.exp(-((apart / 100) ** 2)).sum(axis=1)
    denser = np.where(densities > densities[:, None], apart, np.inf).min(axis=1)
    denser[densities.argmax()] = apart[densities.argmax()].max()
    assert np.allclose(density_peaks.decision_graph(points, 100), (densities, denser))


def test_density_peaks_hovers_above_the_heart_of_each_clump():
    clump = np.array([[0, 0], [60, 0], [-60, 0], [0, 60], [0, -60]])
    stops = placed(density_peaks.place, np.vstack([clump, clump + 500, [[900, 0]]]), 100)
    assert sorted(stops.tolist()) == [[0, 0], [500, 500], [900, 0]]
