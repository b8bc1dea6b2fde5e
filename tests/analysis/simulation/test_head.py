import mne
import numpy as np
import pytest

from analysis.simulation.dipoles import STUDY_BRAIN, STUDY_EYES
from analysis.simulation.eyes import eye_patterns
from analysis.simulation.head import HEAD, Head, spread_evenly, unit
from analysis.simulation.scalp import Scalp

EYES = [eye for event in STUDY_EYES.values() for phase in event for eye in phase]


def relative_errors(ours, theirs):
    ours, theirs = ours - ours.mean(axis=0), theirs - theirs.mean(axis=0)
    return np.linalg.norm(ours - theirs, axis=0) / np.linalg.norm(theirs, axis=0)


def uniform_sphere(electrodes, places, radius, conductivity):
    """The closed form for a dipole in a uniform sphere (Frank 1952), in µV per nA·m."""
    surface = radius * electrodes[:, None]
    apart = surface - places
    distance = np.linalg.norm(apart, axis=-1, keepdims=True)
    along = (surface * apart).sum(axis=-1, keepdims=True)
    field = 2 * apart / distance**3 + (surface * distance + apart * radius) / (
        radius * distance * (radius * distance + along)
    )
    return field * 1e3 / (4 * np.pi * conductivity)


def test_brain_sources_agree_with_mne():
    scalp = Scalp("biosemi32", "average", eog=False)
    info = mne.create_info(scalp.channels, 100, "eeg")
    places = dict(zip(scalp.channels, scalp.electrodes * 0.099, strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    sphere = mne.make_sphere_model(
        (0, 0, 0), 0.099, relative_radii=np.array(HEAD.radii) / 99, sigmas=HEAD.conductivities, verbose="error"
    )
    sources = {"rr": np.array([d.place for d in STUDY_BRAIN]) / 1000, "nn": np.tile([0, 0, 1.0], (16, 1))}
    space = mne.setup_volume_source_space(pos=sources, verbose="error")
    gain = mne.make_forward_solution(info, None, space, sphere, meg=False, verbose="error")["sol"]["data"]
    theirs = np.einsum("cdk,dk->cd", gain.reshape(32, 16, 3), np.array([d.moment for d in STUDY_BRAIN])) * 1e-3
    assert relative_errors(scalp.project(STUDY_BRAIN), theirs).max() < 0.005


@pytest.mark.parametrize("places", [[eye.place for eye in EYES], [(0, 0, 0), (0, 30, 40), (0, 0, 85.5), (90, 0, 0)]])
def test_equal_shells_give_the_closed_form_for_a_uniform_sphere(places):
    electrodes, places = spread_evenly(200), np.array(places, dtype=float)
    ours = Head(conductivities=(0.33,) * 4).lead_field(electrodes, places)
    assert relative_errors(ours, uniform_sphere(electrodes, places, 99, 0.33)).max() < 1e-5


@pytest.mark.parametrize("boundary", [0, 1, 2])
def test_crossing_a_boundary_keeps_the_tangential_field_and_the_radial_current(boundary):
    radius, (inner, outer) = HEAD.radii[boundary], HEAD.conductivities[boundary : boundary + 2]
    field = HEAD.lead_field(spread_evenly(30), np.array([(0, 0, radius - 1e-7), (0, 0, radius + 1e-7)]))
    np.testing.assert_allclose(field[:, 0] * (1, 1, inner), field[:, 1] * (1, 1, outer), rtol=1e-3, atol=1e-7)


def test_the_published_blink():
    scalp = Scalp("biosemi32", "average")
    blink = dict(zip(scalp.channels, eye_patterns(scalp, STUDY_EYES)["blink"][0], strict=True))
    assert [blink[name] for name in ("Fp1", "Fp2", "Fz", "Oz")] == pytest.approx([-34.4, -34.4, -3.2, 6.4], abs=0.05)


def test_a_source_outside_the_head_is_refused():
    with pytest.raises(ValueError, match="outside"):
        HEAD.lead_field(unit(np.ones((1, 3))), np.array([0, 0, 99]))
