"""Properties of every registered method, on ordinary and on hard data."""

import dataclasses
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, EVERY_METHOD, gaussian, point, snapshots, weights_of

from experiments.config.catalogue import method_names, standalone_method
from ppbss import DataWarning, LinearArray

pytestmark = pytest.mark.parametrize("name", EVERY_METHOD)
# On 12 sensors these reject an interferer by little more than the sidelobes of a plain beam.
NO_NULLS = ("das", "ppbss_literal", "spss")
TOO_SLOW = pytest.mark.xfail(
    reason="LMS needs far more snapshots than this scene has, as its docstring says", strict=True
)
few = settings(max_examples=8)
seeds = st.integers(0, 2**32)
arrays = st.builds(LinearArray.uniform, st.integers(4, 12), st.sampled_from([0.5, 0.4, 0.25]))


def run(name, x, array=ARRAY, look=0.0, warns=None, reference=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        weights = weights_of(EVERY_METHOD[name], x, array, look, reference)
    messages = [(warning.category, warns in str(warning.message)) for warning in caught if warns]
    assert (messages if warns else caught) == ([(DataWarning, True)] if warns else []), caught
    assert weights.shape == x.shape[:-1]
    assert np.isfinite(weights).all() and np.abs(weights).max(axis=-1).all()
    return weights


def rejection_db(weights, array, angles):
    """The gain toward the first angle over the highest gain toward the others."""
    gains = abs(weights.conj() @ array.steering(angles).T)
    return 20 * np.log10(gains[..., 0] / gains[..., 1:].max(axis=-1))


def assert_nulls(
    name, change=np.asarray, warns=None, array=ARRAY, angles=(0, 24, -47), depth_db=30, **scene
):
    """Check four trials of a scene in which delay-and-sum rejects the interferers by under 18 dB.

    The sources have a constant modulus, because JADE cannot separate Gaussian ones.
    """
    # Under interferers 30 dB above the signal, LMS takes about 20,000 snapshots to converge.
    scene = {"count": 20_000 if name == "lms" else 100, "inr_db": 40, "noise": 1} | scene
    rng = np.random.default_rng(0)
    amplitudes = 10 ** (np.array([[10], [scene["inr_db"]], [scene["inr_db"]]]) / 20)
    waves = amplitudes * np.exp(2j * np.pi * rng.random((4, 3, scene["count"])))
    noise = scene["noise"] * gaussian(rng, 4, array.n_sensors, scene["count"])
    x = change(array.steering(angles).T @ waves + noise)
    weights = run(name, x, array, angles[0], warns, reference=waves[:, 0])
    assert rejection_db(array.steering(angles[0]), array, angles) < 18
    assert rejection_db(weights, array, angles).min() > (10 if name in NO_NULLS else depth_db)


def assert_keeps_the_look_direction(name, weights):
    """With nothing to null, the white noise gain is within 3 dB of delay-and-sum's."""
    gain = abs(np.vdot(weights, ARRAY.steering(0))) ** 2 / np.vdot(weights, weights).real
    # These two steer at an eigenvector, and white data have no preferred one.
    assert gain > 0.5 or name in ("eigenspace", "jade")


@pytest.fixture(scope="module")
def trials():
    return point("scenario=[look,gain_phase]").world.trials(range(6))


def test_scale_changes_no_sinr_and_none_beats_the_optimum(name, trials):
    reference = trials.sinr_db(run(name, trials.x))
    assert (reference <= trials.optimal_db() + 1e-9).all()
    for scale in (1e-9, 1e9, 1e-25, 1e25, 1e-200, 1e200):
        scaled = trials.sinr_db(run(name, scale * trials.x))
        assert name == "ppbss_literal" or np.allclose(scaled, reference, atol=1e-3, rtol=0)


def test_a_trial_does_not_depend_on_its_batch(name, trials):
    alone = [run(name, x) for x in trials.x]
    assert_array_equal(run(name, trials.x), alone)


def test_options_are_immutable_and_configs_repeat_the_defaults(name):
    method = EVERY_METHOD[name]
    with pytest.raises(dataclasses.FrozenInstanceError):
        method.anything = 1
    if name in method_names():
        configured = point(f"methods=[{name}]").methods[name].options
        assert set(configured) == {field.name for field in dataclasses.fields(method)}
        assert name == "ppbss_literal" or method == type(method)()
        for option in configured:
            with pytest.raises(ValueError, match=option):
                standalone_method(name, {option: "nonsense"})


@few
@given(seeds, arrays, st.integers(0, 3))
def test_dead_sensor(name, seed, array, sensor):
    x = snapshots(seed, array)
    x[sensor] = 0
    assert run(name, x, array, warns=f"sensor {sensor} is dead")[sensor] == 0


def test_a_dead_sensor_leaves_the_rest_working_and_other_trials_alone(name):
    x = np.stack([snapshots(), snapshots()])
    x[1, 0] = 0
    weights = run(name, x, warns="sensor 0 is dead")
    assert_array_equal(weights[0], run(name, x[0]))
    rest = run(name, x[1, 1:], LinearArray(ARRAY.positions[1:]))
    # LMS takes its gain from the reference, and the others from a unit-norm steering vector.
    assert_allclose(weights[1, 1:], rest * (1 if name == "lms" else np.sqrt(12 / 11)))


@few
@given(seeds, arrays, st.integers(1, 3))
def test_identical_channels(name, seed, array, copy):
    x = snapshots(seed, array)
    x[copy] = x[0]
    run(name, x, array, warns=f"channels 0 and {copy} are identical")


@few
@given(seeds, arrays, st.integers(1, 11))
def test_fewer_snapshots_than_sensors(name, seed, array, count):
    x = snapshots(seed, array, count=min(count, array.n_sensors - 1))
    run(name, x, array, warns="fewer snapshots")


@few
@given(seeds, arrays, st.integers(1, 3), st.sampled_from([np.complex64, complex]))
def test_no_noise(name, seed, array, sources, dtype):
    x = snapshots(seed, array, 100, (0, 30, 50)[:sources], (10, 30, 30)[:sources], noise=0)
    run(name, x.astype(dtype), array, warns="no noise")


@few
@given(seeds, st.integers(2, 12), st.floats(0.51, 3))
def test_aliasing(name, seed, sensors, spacing):
    array = LinearArray.uniform(sensors, spacing)
    run(name, snapshots(seed, array), array, warns="aliasing")


@few
@given(seeds, st.builds(LinearArray.uniform, st.integers(2, 12)), st.integers(12, 200))
def test_noise_alone(name, seed, array, count):
    run(name, gaussian(np.random.default_rng(seed), array.n_sensors, count), array)


@few
@given(seeds, arrays, st.sampled_from([np.complex64, complex]))
def test_interferers_70_db_up_on_any_line(name, seed, array, dtype):
    run(name, snapshots(seed, array, powers_db=(10, 80, 80)).astype(dtype), array)


def test_interferers_70_db_up_are_nulled(name, request):
    """To below the noise, but for the methods that never adapt so far."""
    if name == "lms":
        request.applymarker(TOO_SLOW)
    shallow = dict.fromkeys(("glc", "jade", "meps", "ppbss", "urglq"), 40)
    shallow |= dict.fromkeys(NO_NULLS, 13)
    shallow["ppbss_refined"] = 60  # PPBSS's shrinkage limits the depth, however exact the sectors
    shallow["frost"] = 55  # Its nulls deepen by 0.45 dB a snapshot, and there are only 100.
    angles = (0, 24, -47)
    wanted = gaussian(np.random.default_rng(0), 3, 100)[0]  # as `snapshots` draws it
    weights = run(name, snapshots(angles=angles, powers_db=(10, 80, 80)), reference=wanted)
    assert rejection_db(weights, ARRAY, angles) > shallow.get(name.removesuffix("-dual"), 80)


@few
@given(seeds, arrays, st.floats(85, 90), st.sampled_from([-1, 1]))
def test_look_near_endfire(name, seed, array, look, side):
    run(name, snapshots(seed, array, angles=(side * look, 0, 30)), array, side * look)


def test_single_precision_gives_the_same_sinr(name, trials):
    single = run(name, trials.x.astype(np.complex64))
    assert_allclose(trials.sinr_db(single), trials.sinr_db(run(name, trials.x)), atol=0.01)


def test_white_data_leave_the_beam_on_the_look_direction(name):
    for x in 1j * np.eye(12), gaussian(np.random.default_rng(0), 12, 200):
        assert_keeps_the_look_direction(name, run(name, x))


@pytest.mark.parametrize("dtype", [float, np.int16, complex])
def test_real_valued_data(name, dtype):
    # JADE needs independent sources, and here each has a mirror image with the conjugate waveform.
    depth_db = 10 if name == "jade" else 30
    assert_nulls(name, lambda x: (100 * x.real).astype(dtype), "real-valued", depth_db=depth_db)


HARD_SCENES = {
    "dead sensor": {"change": lambda x: x * (np.arange(12) != 3)[:, None], "warns": "is dead"},
    "identical channels": {
        "change": lambda x: x[:, [0, 1, 0, *range(3, 12)]],
        "warns": "identical",
    },
    # Eight snapshots correlate the sources by chance, which limits the depth.
    "few snapshots": {"count": 8, "warns": "fewer snapshots", "depth_db": 22},
    "no noise": {"noise": 0, "warns": "no noise"},
    "aliasing": {
        "array": LinearArray.uniform(12, 0.7),
        "angles": (0, 17, -31),
        "warns": "aliasing",
    },
    "70 dB up, short line": {
        "array": LinearArray.uniform(8, 0.4),
        "angles": (0, 28, -51),
        "inr_db": 80,
        "change": lambda x: x.astype(np.complex64),
    },
    "endfire": {"array": LinearArray.uniform(12, 0.4), "angles": (88, 29, -4)},
}


@pytest.mark.parametrize("scene", HARD_SCENES)
def test_interferers_are_nulled_in_hard_data(name, scene, request):
    if scene == "endfire" and name in ("sv", "sv-dual"):
        reason = "near endfire SV's bound admits the interferers' vectors, as its docstring says"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    if name == "lms" and scene in ("few snapshots", "70 dB up, short line"):
        request.applymarker(TOO_SLOW)
    changes = HARD_SCENES[scene]
    if (name, scene) == ("jade", "few snapshots"):  # They are too few for fourth-order cumulants.
        changes = changes | {"depth_db": 18}
    if (name, scene) == ("frost", "few snapshots"):  # Eight steps of 0.1 gain about 3 dB.
        changes = changes | {"depth_db": 19}
    assert_nulls(name, **changes)


@pytest.mark.parametrize(
    ("change", "look", "cause"),
    [
        (np.zeros_like, 0, "all zeros"),
        (lambda x: np.stack([x, 0 * x]), 0, "all zeros in trial 1"),
        (lambda x: x[:, :0], 0, "no snapshots"),
        (lambda x: np.where(np.arange(100) == 7, np.nan, x), 0, "12 NaN.*snapshot 7"),
        (lambda x: np.where(np.arange(100) == 7, np.inf, x), 0, "infinite"),
        (lambda x: x.T, 0, "transpose"),
        (lambda x: x[:5], 0, r"shape \(5, 100\).*12 sensors"),
        (lambda x: x[:, 0], 0, "one snapshot"),
        (lambda x: x.astype(str), 0, "numbers"),
        (lambda x: x, 90.5, "degrees from broadside"),
        (lambda x: x, np.nan, "degrees from broadside"),
    ],
)
def test_unusable_input_is_refused(name, change, look, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        weights_of(EVERY_METHOD[name], change(snapshots()), ARRAY, look, np.ones(100))
    assert not isinstance(caught.value, np.linalg.LinAlgError)
