"""Small models whose results can be worked out by hand."""

import json
import math


def write(model, folder):
    path = folder / "model.json"
    path.write_text(json.dumps(model, ensure_ascii=False), encoding="utf-8")
    return path


# The battery buys 2 kWh at 0.1 in the first hour for the second, and the third hour buys its own
# 3 kWh at 0.2: the cost is 0.3 + 0.6 = 0.9. The clock goes from 02:00 to 03:00 on the way.
HOME = {
    "name": "Three hours",
    "units": {"currency": "EUR"},
    "time": {"start": "2026-03-29 00:00", "step": "1h", "zone": "Europe/Berlin"},
    "devices": {
        "house": {"type": "fixed_load", "net": "home", "power": [1, 2, 3]},
        "battery": {"type": "storage", "net": "home", "energy_max": 2},
        "grid": {"type": "grid_tie", "net": "home", "buy_price": [0.1, 0.5, 0.2]},
    },
}

# The line carries its 30 MW from the cheap plant, and the dear one makes the other 20 MW.
TWO_BUSES = {
    "units": {"power": "MW", "currency": "USD"},
    "devices": {
        "cheap": {"type": "generator", "net": "west", "cost_linear": 10},
        "dear": {"type": "generator", "net": "east", "cost_linear": 40},
        "city": {"type": "fixed_load", "net": "east", "power": 50},
        "tie": {"type": "line", "from": "west", "to": "east", "power_max": 30},
    },
}

# 3 kW are missing in the second hour.
SHORT = {
    "devices": {
        "plant": {"type": "generator", "net": "bus", "power_max": 5},
        "town": {"type": "fixed_load", "net": "bus", "power": [4, 8, 5]},
    },
}

UNBOUNDED = {
    "devices": {
        "plant": {"type": "generator", "net": "bus", "cost_linear": -1},
        "dump": {"type": "dissipator", "net": "bus"},
    },
}

FLEET = {
    "devices": {
        "homes": {
            "type": "group",
            "for_each": "homes.csv",
            "ports": ["street"],
            "devices": {
                "house": {"type": "fixed_load", "net": "street", "power": [0, 2, 0, 2]},
                "battery": {"type": "storage", "net": "street", "energy_max": 1, "charge_max": 1},
            },
        },
        "substation": {"type": "feeder", "net": "street", "flatten": 1},
    },
}
HOMES_CSV = "name\n" + "".join(f"h{home}\n" for home in range(20))

CONTROLLED = {
    "time": {"start": "2026-01-11 00:00", "periods": 48},
    "data": {"meter": "meter.csv"},
    "forecasts": {"meter.load": {"method": "daily_mean", "days": 3}},
    "control": {"horizon": "12h", "scenarios": 4},
    "devices": {
        "house": {"type": "fixed_load", "net": "home", "power": "meter.load"},
        "battery": {"type": "storage", "net": "home", "energy_max": 4},
        "grid": {
            "type": "grid_tie",
            "net": "home",
            "buy_price": {"daily": {"00:00": 0.1, "06:00": 0.3}},
        },
    },
}
METER_CSV = "time,load\n" + "".join(
    f"2026-01-{1 + hour // 24:02} {hour % 24:02}:00,{2 + math.sin(hour * 0.7):.3f}\n"
    for hour in range(13 * 24)
)

HYDRO = {
    "time": {"periods": 4},
    "random": {"water": {"outcomes": {"inflow": [0, 50, 100]}}},
    "policy": {"iterations": 10, "paths": 30},
    "devices": {
        "dam": {
            "type": "reservoir",
            "net": "bus",
            "volume_max": 200,
            "volume_init": 100,
            "inflow": "water.inflow",
        },
        "thermal": {"type": "generator", "net": "bus", "cost_linear": [50, 100, 150, 120]},
        "city": {"type": "fixed_load", "net": "bus", "power": 150},
    },
}


def site():
    """January and February by the hour. The office takes 10 kW, but 30 at 18:00 on 10 February.

    The battery cuts that to 25 kW, and saves 5 × 10 of the demand charge. The heater's 2 kW of
    electricity make 4 kW of heat, so the bill is 744 × 12 × 0.1 + 120 = 1012.80 in January, and
    (672 × 12 + 20) × 0.1 + 270 = 1078.40 in February.
    """
    office = [10] * 24 * 59
    office[24 * 40 + 18] = 30
    return {
        "units": {"currency": "USD"},
        "time": {"start": "2026-01-01", "periods": len(office)},
        "devices": {
            "office": {"type": "fixed_load", "net": "power", "power": office},
            "battery": {"type": "storage", "net": "power", "energy_max": 5},
            "heater": {"type": "converter", "from": "power", "to": "heat", "cop": 2},
            "rooms": {"type": "fixed_load", "net": "heat", "power": 4},
            "grid": {
                "type": "grid_tie",
                "net": "power",
                "buy_price": 0.1,
                "demand_charges": [{"price": 10}],
            },
        },
    }
