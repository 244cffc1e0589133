"""Planar arrays: their model, their scan, and which directions they confuse."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import j0, jn_zeros
from support import ARRAY, covariance_of, snapshots, turned, with_covariance

from ppbss import PPBSS, LinearArray, PlanarArray, clean
from ppbss.aliasing import aliasing
from ppbss.bounds import direction_bound
from ppbss.detection import find_interferers
from ppbss.observation import measure
from ppbss.spectra import beamwidth, grid

RING = PlanarArray.ring(5, 0.28)


def square(x_step, y_step):
    return PlanarArray([(x_step * x, y_step * y) for x in range(3) for y in range(3)])


def test_the_sensor_nearest_the_source_leads_in_phase():
    vectors = PlanarArray.ring(4, 0.25).steering([0, 90])
    assert_allclose(2 * vectors, [[1j, 1, -1j, 1], [1, 1j, 1, -1j]], atol=1e-15)


def test_a_line_is_the_planar_array_along_minus_y():
    planar, angles = PlanarArray([(0, -p) for p in ARRAY.positions]), [-70, 10, 40]
    assert_allclose(planar.xy, ARRAY.xy)
    assert_allclose(planar.steering(angles), ARRAY.steering(angles))
    assert_allclose(planar.separation(angles, 25), ARRAY.separation(angles, 25))
    assert_allclose(beamwidth(planar), beamwidth(ARRAY), rtol=0.01)


def test_a_full_ring_has_a_bessel_pattern():
    ring, angles = PlanarArray.ring(64, 2), np.arange(-180, 180, 7)
    pattern = ring.steering(angles) @ ring.steering(170).conj()
    assert_allclose(pattern, j0(4 * np.pi * ring.separation(angles, 170)), atol=1e-9)
    assert_allclose(beamwidth(ring), jn_zeros(0, 1)[0] / (4 * np.pi), rtol=0.07)


def test_bound_on_a_ring_is_the_closed_form_in_every_direction():
    bound = direction_bound(RING, np.array([[10.0], [180.0]]), np.array([50.0]), 100)
    assert_allclose(bound, np.degrees(1) ** 2 / (100 * 50 * (2 * np.pi * 0.28) ** 2))


def test_a_planar_array_is_an_immutable_value():
    assert {RING, PlanarArray(RING.xy.tolist())} == {RING}
    assert RING.subset([3, 1]) == PlanarArray(RING.xy[[3, 1]])
    assert PlanarArray([[0, 1], [2, 3]]) != LinearArray([0, 1, 2, 3])
    with pytest.raises(ValueError, match="read-only"):
        RING.xy[0] = 1


@pytest.mark.parametrize(
    ("xy", "cause"),
    [
        ([0, 1], "rows of two"),
        ([[0, 1]], "at least 2 sensors"),
        ([[0, 1, 2], [3, 4, 5]], "transpose"),
        ([[0, 1j], [1, 0]], "real numbers"),
        ([[0, np.nan], [1, 0]], "finite"),
        ([[0.0, 1], [2, 0], [-0.0, 1]], "same position"),
    ],
)
def test_bad_coordinates_are_refused(xy, cause):
    with pytest.raises(ValueError, match=cause):
        PlanarArray(xy)


def test_the_limit_on_sensors_is_for_recordings_and_not_for_arrays():
    array = LinearArray.uniform(2000)
    assert array.steering(0).shape == (2000,)
    with pytest.raises(ValueError, match="limit of 1,024"):
        clean(np.ones((2000, 3), dtype=complex), array)


def test_azimuths_may_be_counted_either_way():
    x = snapshots(array=RING, angles=(200, 30), powers_db=(10, 30))
    assert_allclose(PPBSS().weights(x, RING, 200), PPBSS().weights(x, RING, -160))
    assert RING.difference([179, -179, 350], -179).tolist() == [-2, 0, 169]
    with pytest.raises(ValueError, match="azimuth"):
        PPBSS().weights(x, RING, 400)


@pytest.mark.parametrize("angles", [[-180], [179.9], [-179.9, 90], [170, -170]])
def test_interferers_are_found_on_and_across_the_seam(angles):
    covariance = covariance_of(angles, [1e6, 1e5][: len(angles)], RING)
    data, _ = measure(with_covariance(covariance)[None])
    assert_allclose(find_interferers(data, RING, 0)[0], angles, atol=0.5)


@pytest.mark.parametrize(
    ("array", "look", "centres"),
    [(RING, 179, [179]), (turned(ARRAY, 20), 30, [30, -170]), (square(1, 0.5), 60, [60, 120])],
)
def test_the_sector_and_its_images_are_left_out_of_the_scan(array, look, centres):
    scan = grid(array)
    distance = np.abs(array.difference(scan.angles[:, None], centres)).min(axis=-1)
    outside = scan.outside(look, 4)
    assert not outside[distance < 3.5].any() and outside[distance > 6].all()


@pytest.mark.parametrize(
    ("array", "aliased"),
    [
        (RING, False),
        (PlanarArray.ring(8, 1), False),
        (square(0.5, 0.5), False),
        (PlanarArray(turned(ARRAY, 37).xy.round(2)), False),
        (square(0.3, 1), True),
        (PlanarArray.ring(4, 0.5), True),
        (turned(LinearArray.uniform(4, 0.8), 37), True),
    ],
)
def test_aliasing_is_named_only_where_directions_repeat(array, aliased):
    assert len(aliasing(array)) == aliased
