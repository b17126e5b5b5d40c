import math
import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.solver import (
    PRESETS,
    CoarseGridWarning,
    Friction,
    Sampling,
    Scenario,
    SolverError,
    check_prestress,
    coarse_grid_message,
    run_scenario,
    run_scenarios,
    solve,
)
from tests.solver.line.cases import MU

CALM = np.full(128, 63e6)


def with_node_7(usual, odd):
    return np.where(np.arange(128) == 7, odd, usual)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("preset", "rough"),
        ("dc_m", 0),
        ("dc_m", math.nan),
        ("dc_m", "0.8"),
        ("nodes", 3),
        ("nodes", 10**9),
        ("nodes", 512.5),
        ("domain_km", -400),
        ("domain_km", math.inf),
        ("shear_velocity_m_s", 0),
        ("density_kg_m3", None),
        ("normal_stress_mpa", -120),
        ("normal_stress_mpa", 120e6),
        ("static_friction", 0.525),
        ("dynamic_friction", 0.7),
        ("dynamic_friction", -0.1),
        ("healing", "no"),
        ("courant", 0.65),
        ("courant", 1e-6),
        ("max_crossings", 0),
        ("max_crossings", 1e9),
        ("fault_fraction", 1.5),
        ("asperity_fraction", 2),
        ("dc", 0.8),
    ],
)
def test_a_bad_parameter_is_refused_by_name(name, value):
    with pytest.raises(SolverError, match=name):
        Scenario.of(**{name: value})


@pytest.mark.parametrize(
    ("prestress", "message"),
    [
        (with_node_7(63e6, math.nan), "node 7 .* is nan"),
        (with_node_7(63e6, math.inf), "node 7 .* is inf"),
        (with_node_7(63e6, -1), "node 7 .* is -1"),
        ([], "0 values"),
        (63e6, "1 values"),
        (CALM.reshape(2, -1), "shape"),
        (["a"] * 128, "real numbers"),
        (CALM + 1j, "real numbers"),
        ([[1, 2], [3]], "flat list"),
    ],
)
def test_a_bad_prestress_is_refused_with_its_place(prestress, message):
    with pytest.raises(SolverError, match=f"prestress_pa.*{message}"):
        check_prestress(Scenario(nodes=128), prestress)
    with pytest.raises(SolverError, match=f"prestress_pa.*{message}"):
        solve(prestress, 10)


def test_a_prestress_for_another_grid_is_refused():
    with pytest.raises(SolverError, match="128 values, but nodes is 4,096"):
        run_scenario(Scenario(), 0, prestress_pa=CALM)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"friction": Friction(dynamic_friction=with_node_7(0.5, 0.7))}, "dynamic_friction.*node 7"),
        ({"friction": Friction(normal_stress_mpa=with_node_7(120, -1))}, "normal_stress_mpa at node 7"),
        ({"friction": Friction(dc_m=np.ones(100))}, "dc_m has 100 values"),
        ({"courant": 1}, "unstable"),
        ({"forced_time_s": with_node_7(1, math.nan)}, "forced_time_s"),
        ({"keep_slip_rate": Sampling(x_range_km=(20, 30))}, "x_range_km"),
    ],
)
def test_solve_refuses_by_name(arguments, message):
    with pytest.raises(SolverError, match=message):
        solve(CALM, 10, **arguments)


@pytest.mark.parametrize("arguments", [{"max_times": 1}, {"max_nodes": 0}, {"x_range_km": (0, math.nan)}])
def test_a_bad_sampling_is_refused_by_name(arguments):
    with pytest.raises(SolverError, match=next(iter(arguments))):
        Sampling(**arguments)


@pytest.mark.parametrize("seed", [-1, 1.5, 2**63, None])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(SolverError, match="seed"):
        run_scenarios(Scenario(), [0, seed])


def test_a_coarse_grid_is_warned_of_with_a_node_count_that_is_just_enough():
    scenario = Scenario(nodes=128, domain_km=100)
    needed = math.ceil(5 * 100e3 / (9 * math.pi / 32 * MU * 0.8 / 18.24e6))
    message = coarse_grid_message(scenario)
    assert f"at least {needed} nodes" in message
    with pytest.warns(CoarseGridWarning, match=re.escape(message)):
        run_scenario(scenario, 0)
    assert coarse_grid_message(Scenario(nodes=needed - 1, domain_km=100))
    assert coarse_grid_message(Scenario(nodes=needed, domain_km=100)) is None


@pytest.mark.parametrize("dc_m", [0.4, 0.8, 1.2])
def test_the_published_grids_are_fine_enough(dc_m):
    assert coarse_grid_message(Scenario(dc_m=dc_m)) is None


@given(
    preset=st.sampled_from(PRESETS),
    nodes=st.sampled_from([16, 17, 50, 128]),
    fault_fraction=st.floats(1e-3, 1),
    scales=st.fixed_dictionaries(
        {},
        optional=dict.fromkeys(
            ["dc_m", "domain_km", "normal_stress_mpa", "shear_velocity_m_s", "density_kg_m3"],
            st.integers(-12, 12).map(lambda power: 10.0**power),
        ),
    ),
)
def test_any_scenario_is_refused_or_gives_finite_results(preset, nodes, fault_fraction, scales):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", CoarseGridWarning)
        try:
            run = run_scenario(Scenario.of(preset, nodes=nodes, fault_fraction=fault_fraction, **scales), 0)
        except SolverError:
            return
    assert np.isfinite([*run.moment_rate_nm_per_m_s, *run.slip_m, *run.stress_change_mpa]).all()
    assert run.slip_m.min() >= 0
