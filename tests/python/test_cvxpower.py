"""Programs written for cvxpower."""

import math

import matplotlib.pyplot as plt
import netwatt
import pytest
from netwatt.cvxpower import (
    CurtailableLoad,
    DeferrableLoad,
    FixedLoad,
    Generator,
    Group,
    Net,
    OptimizationError,
    Parameter,
    Storage,
    ThermalLoad,
    TransmissionLine,
    np,
    run_mpc,
)
from pytest import approx


def on_one_net(*devices, periods=1, scenarios=1):
    group = Group(devices, [Net([device.terminals[0] for device in devices])])
    group.init_problem(periods, scenarios)
    return group


def power(device, terminal=0):
    return list(device.terminals[terminal].power[:, 0])


def test_three_buses_of_moehle_busseti_boyd_and_wytock():
    loads = [FixedLoad(power=50, name="load1"), FixedLoad(power=100)]
    plants = [Generator(power_max=1000, alpha=0.02, beta=30), Generator(power_max=100, alpha=0.2)]
    lines = [TransmissionLine(power_max=limit) for limit in (50, 10, 50)]
    ends = [
        [(loads[0], 0), (plants[0], 0), (lines[0], 0), (lines[1], 0)],
        [(loads[1], 0), (lines[0], 1), (lines[2], 0)],
        [(plants[1], 0), (lines[1], 1), (lines[2], 1)],
    ]
    nets = [Net([device.terminals[k] for device, k in each]) for each in ends]
    network = Group(loads + plants + lines, nets)
    network.init_problem()
    results = network.optimize()
    assert [power(each)[0] for each in plants + lines] == approx([-90, -60, 50, -10, -50])
    assert [results.price[nets[k]].item() for k in (0, 2)] == approx([33.6, 24])
    rows = [line.split() for line in network.results.summary().splitlines()]
    assert ["load1[0]", "50.00"] in rows
    assert ["load1", "1680.00"] in rows
    axes = results.plot()
    assert len(axes[0].lines) == 10
    plt.close(axes[0].figure)


def test_costs_are_per_period():
    plant = Generator(alpha=1, beta=2, gamma=5, len_interval=0.5)
    network = on_one_net(FixedLoad(power=[10, 20]), plant, periods=2)
    assert network.problem.solve() == approx(570)
    assert network.nets[0].price == approx(np.array([[22], [42]]))


def test_a_generator_without_a_minimum_may_consume():
    assert on_one_net(FixedLoad(-10), Generator(alpha=1, beta=2)).problem.solve() == approx(80)


def test_ramp_limits_hold():
    slow = Generator(beta=1, ramp_min=-1, ramp_max=3)
    on_one_net(FixedLoad([10, 10, 4]), slow, Generator(0, beta=5), periods=3).optimize()
    assert power(slow) == approx([-3, -5, -4])


def test_storage_counts_energy_by_the_length_of_a_period():
    store = Storage(10, 10, energy_init=1, energy_final=0.5, energy_max=2, len_interval=0.5)
    on_one_net(FixedLoad([10, 20]), store, Generator(alpha=1), periods=2).optimize()
    assert power(store) == approx([2, -3])
    assert list(store.energy.value[:, 0]) == approx([2, 0.5])


def test_a_negative_final_price_rewards_stored_energy():
    store = Storage(final_energy_price=-8, len_interval=0.5)
    cost, _ = run_mpc(on_one_net(store, Generator(alpha=1)), 1, id, id)
    assert (cost, power(store)) == (approx(-4), approx([2]))


def test_a_deferrable_load_includes_its_last_period():
    load = DeferrableLoad(energy=3, power_max=10, time_start=1, time_end=2, len_interval=0.5)
    on_one_net(load, Generator(alpha=1), periods=4).optimize()
    assert power(load) == approx([0, 3, 3, 0], abs=1e-6)


def test_a_curtailable_load_sheds_what_costs_more_than_its_penalty():
    network = on_one_net(CurtailableLoad([10, 20], 3), Generator(alpha=0.1, beta=2), periods=2)
    assert network.problem.solve() == approx(85)
    assert run_mpc(network, 1, id, id)[0] == approx(27.5)


def test_a_thermal_load_takes_euler_steps():
    room = ThermalLoad(20, None, 21, [30, 33], 10, amb_conduct_coeff=0.5, efficiency=2, capacity=2)
    on_one_net(room, Generator(beta=1), periods=2).optimize()
    assert power(room) == approx([1.5, 3])
    assert list(room.temp.value[:, 0]) == approx([21, 21])


def test_groups_nest_and_lines_lose():
    load, line, plant = FixedLoad(9.5), TransmissionLine(alpha=0.01), Generator(beta=1)
    town = Group([load, line], [Net([load.terminals[0], line.terminals[1]])], [line.terminals[0]])
    network = Group([town, plant], [Net([town.terminals[0], plant.terminals[0]])])
    network.optimize()
    assert network.problem.value == approx(10.5)
    town.optimize()
    assert town.problem.value == 0  # Its open terminal is free.


def test_scenarios_share_their_first_period():
    store = Storage(discharge_max=100)
    load = FixedLoad(np.array([[0, 0], [10, 30]]))
    network = on_one_net(load, store, Generator(alpha=1), periods=2, scenarios=2)
    assert network.problem.solve() == approx(100 + (0 + 400) / 2)
    assert store.terminals[0].power == approx(np.array([[10, 10], [-10, -10]]), abs=1e-3)


def test_a_parameter_is_read_at_each_solve_and_nothing_goes_stale():
    demand = Parameter(value=1)
    plant = Generator(power_max=5, beta=2)
    network = on_one_net(FixedLoad(demand), plant)
    assert network.problem.solve() == approx(2)
    demand.value = 6
    assert network.problem.solve() == math.inf
    assert (plant.terminals[0].power, network.nets[0].price) == (None, None)
    assert network.results.summary() == "Status: infeasible"
    demand.value = 3
    assert network.problem.solve() == approx(6)


def test_a_control_loop_records_what_was_carried_out():
    demand, level = Parameter((2, 1)), Parameter(value=0)
    store, plant = Storage(10, energy_init=level), Generator(power_max=7, alpha=1)
    network = on_one_net(FixedLoad(demand), store, plant, periods=2)

    def predict(t):
        demand.value = [[2, 6, 4, 20][t : t + 2]]

    def execute(t):
        level.value = store.energy.value[0]

    cost, results = run_mpc(network, 2, predict, execute)
    assert cost == approx(32, abs=1e-2)
    assert results.power[plant, 0] == approx([-4, -4], abs=1e-3)
    with pytest.raises(OptimizationError, match="step 2"):
        run_mpc(network, 3, predict, execute)


def test_what_cannot_be_honoured_is_not_passed_over():
    class Taxed(Generator):
        cost = 1

    with pytest.raises(netwatt.InputError, match="of its own"):
        on_one_net(Taxed(), FixedLoad(1))
    with pytest.raises(netwatt.InputError, match="shape"):
        on_one_net(Generator(), FixedLoad([1, 2, 3]), periods=2).optimize()
    with pytest.raises(netwatt.InputError, match="no value"):
        on_one_net(Generator(power_max=Parameter()), FixedLoad(1)).optimize()
    with pytest.warns(netwatt.ModelWarning, match="solver"):
        on_one_net(Generator(), FixedLoad(1)).optimize(solver="ECOS")


def test_periods_below_zero_count_from_the_end():
    to_the_end = DeferrableLoad(energy=6, power_max=10, time_start=1, time_end=-1)
    within = DeferrableLoad(energy=6, power_max=10, time_start=-3, time_end=-2)
    for load, expected in ((to_the_end, [0, 2, 2, 2]), (within, [0, 3, 3, 0])):
        on_one_net(load, Generator(alpha=1), periods=4).optimize()
        assert power(load) == approx(expected, abs=1e-6)


def test_the_options_of_other_solvers_are_taken_with_a_warning():
    network = on_one_net(Generator(beta=2), FixedLoad(3))
    with pytest.warns(netwatt.ModelWarning, match="max_iters"):
        assert run_mpc(network, 1, id, id, max_iters=500)[0] == approx(6)


def test_results_add_up_to_those_of_the_group():
    plant, load = Generator(beta=2), FixedLoad(3)
    network = on_one_net(plant, load)
    whole = network.optimize()
    both = plant.results + load.results
    assert both.payments == {(plant, 0): approx(-6), (load, 0): approx(6)}
    assert (whole + both).summary() == whole.summary()
    assert sum([both, network.nets[0].results]).price == {network.nets[0]: approx(2)}


def test_a_line_with_losses_keeps_to_its_limit():
    line, cheap, dear = TransmissionLine(0.01, 10), Generator(beta=1), Generator(0, beta=9)
    load = FixedLoad(50)
    far = Net([line.terminals[1], dear.terminals[0], load.terminals[0]])
    Group([line, cheap, dear, load], [Net([cheap.terminals[0], line.terminals[0]]), far]).optimize()
    assert power(line) + power(line, 1) == approx([10.5, -9.5], abs=1e-4)


def test_each_scenario_has_its_own_energy_temperature_and_payments():
    car = DeferrableLoad(energy=4, power_max=10, time_start=1, name="car")
    room = ThermalLoad(20, None, 20, np.array([[20, 20], [22, 26]]), 10, 0.5, 1, 1)
    results = on_one_net(car, room, Generator(beta=3), periods=2, scenarios=2).optimize()
    assert car.terminals[0].power[1] == approx([4, 4])
    assert room.terminals[0].power.sum(axis=0) == approx([1, 3], abs=1e-6)
    assert ["car", "12.00"] in [line.split() for line in results.summary().splitlines()]


def test_a_store_that_starts_above_its_limit_returns_at_full_power():
    store = Storage(discharge_max=2, charge_max=2, energy_init=10, energy_max=5)
    with pytest.warns(netwatt.ModelWarning, match="above energy_max"):
        on_one_net(store, Generator(alpha=1), periods=3).optimize()
    assert list(store.energy.value[:, 0]) == approx([8, 6, 5], abs=1e-6)
