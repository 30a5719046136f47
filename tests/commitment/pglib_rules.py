"""Checks a result against the published rules of PGLib-UC, with nothing of netwatt's formulation.

Run as `python pglib_rules.py INSTANCE.json RESULT.json`, it prints the cost and each broken rule.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

SLACK = 1e-4  # MW


def production_cost(unit, output):
    points = unit["piecewise_production"]
    cost = points[0]["cost"]
    for low, high in pairwise(points):
        covered = min(max(output - low["mw"], 0), high["mw"] - low["mw"])
        cost += covered * (high["cost"] - low["cost"]) / (high["mw"] - low["mw"])
    return cost


def check_unit(unit, on, output, reserve, broken):
    """Returns the unit's cost, and calls `broken(hour, rule)` for each rule that it breaks."""
    least, most = unit["power_output_minimum"], unit["power_output_maximum"]
    was_on = unit["unit_on_t0"]
    lasted = unit["time_up_t0"] if was_on else unit["time_down_t0"]
    above_before = was_on * (unit["power_output_t0"] - least)
    raised_before = unit["power_output_t0"]
    cost = 0
    for hour, (is_on, power, held) in enumerate(zip(on, output, reserve, strict=True)):
        above = power - least * is_on
        starts, stops = is_on and not was_on, was_on and not is_on
        rules = {
            "whole": is_on in (0, 1),
            "must run": is_on >= unit["must_run"],
            "minimum": above >= -SLACK and held >= -SLACK,
            "maximum": power + held <= most * is_on + SLACK,
            "ramp up": above + held - above_before <= unit["ramp_up_limit"] + SLACK,
            "ramp down": above_before - above <= unit["ramp_down_limit"] + SLACK,
            "start-up limit": not starts or power + held <= unit["ramp_startup_limit"] + SLACK,
            "shut-down limit": not stops or raised_before <= unit["ramp_shutdown_limit"] + SLACK,
            "time down": not starts or lasted >= unit["time_down_minimum"],
            "time up": not stops or lasted >= unit["time_up_minimum"],
        }
        for rule in (rule for rule, holds in rules.items() if not holds):
            broken(hour, rule)
        if starts:
            reached = [step for step in unit["startup"] if step["lag"] <= lasted]
            cost += (reached[-1] if reached else unit["startup"][0])["cost"]
        cost += production_cost(unit, power) if is_on else 0
        lasted = lasted + 1 if is_on == was_on else 1
        was_on, above_before, raised_before = is_on, above, power + held
    return cost


def check(instance, result):
    """Returns the plan's cost, and a list of the rules that it breaks."""
    hours = range(instance["time_periods"])
    faults, cost = [], 0
    supply, reserves = [0] * len(hours), [0] * len(hours)
    for name, unit in instance["thermal_generators"].items():
        output = [-power for power in result["power"][name]]
        reserve = result["state"].get(f"{name}.reserve", [0] * len(hours))

        def broken(hour, rule, name=name):
            faults.append(f"{name}, hour {hour}: {rule}")

        cost += check_unit(unit, result["state"][f"{name}.on"], output, reserve, broken)
        for hour in hours:
            supply[hour] += output[hour]
            reserves[hour] += reserve[hour]
    for name, plant in instance["renewable_generators"].items():
        for hour in hours:
            output = -result["power"][name][hour]
            supply[hour] += output
            low, high = plant["power_output_minimum"][hour], plant["power_output_maximum"][hour]
            if not low - SLACK <= output <= high + SLACK:
                faults.append(f"{name}, hour {hour}: range")
    for hour in hours:
        if abs(supply[hour] - instance["demand"][hour]) > 10 * SLACK:
            faults.append(f"hour {hour}: demand")
        if reserves[hour] < instance["reserves"][hour] - 10 * SLACK:
            faults.append(f"hour {hour}: reserve")
    return cost, faults


if __name__ == "__main__":
    total, found = check(*(json.loads(Path(name).read_text()) for name in sys.argv[1:3]))
    print(f"cost {total:.2f}", *found, sep="\n")
    sys.exit(1 if found else 0)
