"""Writes the tables of the bundled examples. They are made up, and the same on every run."""

import json
import math
import random
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent


def write_table(path: str, columns: Mapping[str, Sequence[float | str]]) -> None:
    lines = [",".join(columns)]
    for row in zip(*columns.values(), strict=True):
        lines.append(",".join(c if isinstance(c, str) else f"{round(c, 3):g}" for c in row))
    (EXAMPLES / path).write_text("\n".join(lines) + "\n", encoding="utf-8")


def stamps(start: datetime, step_hours: float, count: int) -> list[str]:
    return [f"{start + timedelta(hours=step_hours * t):%Y-%m-%d %H:%M}" for t in range(count)]


def bump(hour: float, centre: float, width: float) -> float:
    return math.exp(-(((hour % 24 - centre) / width) ** 2))


def household_load(hour: float, chance: random.Random) -> float:
    """A base load with a morning and an evening peak, in kW."""
    return (0.3 + 1.1 * bump(hour, 7.5, 1.2) + 2.2 * bump(hour, 19, 2)) * chance.uniform(0.8, 1.2)


def sunshine(hour: float) -> float:
    """The share of a panel's peak output on a clear summer day."""
    return math.pow(max(0.0, math.sin(math.pi * (hour % 24 - 5.5) / 15)), 2)


def home() -> None:
    chance = random.Random(1)
    hours = [t / 4 for t in range(96)]
    write_table(
        "home/meter.csv",
        {
            "time": stamps(datetime(2026, 6, 1), 0.25, len(hours)),
            "load": [household_load(hour, chance) for hour in hours],
            "pv": [4.5 * sunshine(hour) * chance.uniform(0.7, 1) for hour in hours],
        },
    )


def operating_ranges() -> None:
    demand = [50 + 10 * math.sin(4 * math.pi * t / 23) for t in range(24)]
    write_table("operating_ranges/demand.csv", {"mean": demand})


def hybrid_car() -> None:
    """Five hops between traffic lights: the power for inertia, rolling and drag, in kW."""
    speeds = [
        top * math.sin(math.pi * s / 60) ** 2 for top in (9, 14, 7, 16, 11) for s in range(60)
    ]
    power = [
        (1400 * (after - speed) + 150 + 0.4 * speed**2) * speed / 1000 + 0.0
        for speed, after in zip(speeds, [*speeds[1:], 0], strict=True)
    ]
    write_table("hybrid_car/drive.csv", {"power": power})


def wind_farm() -> None:
    """Eight weeks of a 16 MW farm by the hour: weather that lasts a day or so, windier at night."""
    chance = random.Random(2)
    weather, power = 0.0, []
    for hour in range(8 * 7 * 24):
        weather = 0.93 * weather + chance.gauss(0, 0.37)
        level = 0.3 + 1.8 * weather + 0.9 * math.cos(2 * math.pi * (hour - 2) / 24)
        power.append(round(16 / (1 + math.exp(-level)), 1))
    times = stamps(datetime(2026, 1, 5), 1, len(power))
    write_table("wind_farm/site.csv", {"time": times, "wind": power})


def solar_home() -> None:
    """Three weeks by the hour, with clear and cloudy days."""
    chance = random.Random(3)
    hours = range(21 * 24)
    skies = [chance.uniform(0.25, 1) for _ in range(21)]
    write_table(
        "solar_home/meter.csv",
        {
            "time": stamps(datetime(2026, 6, 1), 1, len(hours)),
            "load": [round(household_load(hour + 0.5, chance), 2) for hour in hours],
            "pv": [round(4.5 * sunshine(hour + 0.5) * skies[hour // 24], 2) for hour in hours],
        },
    )


def street() -> None:
    """Sixteen homes over five days, each with its own habits. Two in three have solar panels."""
    chance = random.Random(2)
    hours = range(5 * 24)
    names = [f"h{number}" for number in range(1, 17)]
    clear = [chance.uniform(0.5, 1) for _ in range(5)]
    demand: dict[str, Sequence[float | str]] = {"time": stamps(datetime(2026, 6, 1), 1, len(hours))}
    for number, name in enumerate(names):
        size, lag = chance.uniform(0.5, 1.1), chance.uniform(-2, 2)
        panels = chance.uniform(1, 3) if number % 3 else 0
        demand[name] = [
            round(size * household_load(h + lag, chance) - panels * clear[h // 24] * sunshine(h), 1)
            + 0.0
            for h in hours
        ]
    write_table("street/demand.csv", demand)
    capacity = [chance.choice([2, 3, 4, 6]) for _ in names]
    write_table(
        "street/homes.csv",
        {"name": names, "capacity": capacity, "rate": [size / 4 for size in capacity]},
    )


def solar_storage() -> None:
    """Nine weeks by three hours, in which cloud and warmth last from one day into the next."""
    chance = random.Random(8)
    cloud = warmth = 0.0
    sun, temperature = [], []
    for t in range(63 * 8):
        cloud = 0.85 * cloud + chance.gauss(0, 0.5)
        warmth = 0.9 * warmth + chance.gauss(0, 1.5)
        sun.append(round(950 * sunshine(3 * t + 1.5) * min(1, max(0.1, 0.65 - 0.3 * cloud))))
        temperature.append(round(14 + 10 * bump(3 * t + 1.5, 15, 5) + warmth))
    times = stamps(datetime(2026, 5, 1), 3, len(sun))
    write_table(
        "solar_storage/weather.csv", {"time": times, "sun": sun, "temperature": temperature}
    )


def hydrothermal() -> None:
    """Monthly flows of two rivers that share a wet season, and wet and dry spells."""
    chance = random.Random(8)
    wetness = 0.0
    months, upper, lower = [], [], []
    for t in range(25 * 12):
        wetness = 0.7 * wetness + chance.gauss(0, 0.25)
        flow = (1 + 0.6 * math.cos(2 * math.pi * (t - 2) / 12)) * math.exp(wetness)
        months.append(f"{2001 + t // 12}-{t % 12 + 1:02}-01")
        upper.append(round(280 * flow))
        lower.append(round(90 * flow * chance.uniform(0.7, 1.3)))
    write_table("hydrothermal/rivers.csv", {"month": months, "upper": upper, "lower": lower})


def dynamic_tariff() -> None:
    """Ten spring days, laid out as an inverter, a power exchange and a weather service would."""
    chance = random.Random(4)
    start, days = datetime(2026, 4, 6), 10
    skies = [chance.uniform(0.3, 1) for _ in range(days)]
    hours = [t + 0.5 for t in range(24 * days)]
    sun = [sunshine(hour) * skies[int(hour // 24)] for hour in hours]
    write_table(
        "dynamic_tariff/inverter.csv",
        {
            "Date/Time": stamps(start, 1, len(hours)),
            "Consumption (Wh)": [round(600 * household_load(hour, chance)) for hour in hours],
            "Production (Wh)": [round(6000 * share) for share in sun],
        },
    )
    edges = [f"{start + timedelta(hours=t):%d.%m.%Y %H:%M}" for t in range(len(hours) + 1)]
    write_table(
        "dynamic_tariff/prices.csv",
        {
            "MTU (CET/CEST)": [f"{begin} - {end}" for begin, end in pairwise(edges)],
            "Day-ahead Price [EUR/MWh]": [
                round(80 + 110 * bump(hour, 19.5, 2) - 100 * share + chance.gauss(0, 9), 2)
                for hour, share in zip(hours, sun, strict=True)
            ],
        },
    )
    write_table(
        "dynamic_tariff/weather.csv",
        {
            "time": stamps(start - timedelta(hours=2), 1, len(hours)),
            "temperature_2m (°C)": [
                round(3 + 9 * bump(hour, 15, 5) * skies[int(hour // 24)], 1) for hour in hours
            ],
        },
    )


def battery_trading() -> None:
    """A week to fit forecasts on, four to run and two days to look ahead. Times are in UTC."""
    chance = random.Random(1)
    start = datetime(2026, 3, 8, 23)
    hours = range(37 * 24)
    skies = [chance.uniform(0.2, 1) for _ in range(37)]
    peaks = [chance.uniform(40, 130) for _ in range(37)]
    blocks = [round(chance.uniform(3, 12), 2) for _ in range(37 * 6 + 1)]
    clock = [hour + (hour >= 20 * 24 + 2) for hour in hours]  # Summer time begins on 29 March.
    day_ahead = [
        75
        + peaks[hour // 24] * (bump(local, 19, 2) + 0.4 * bump(local, 7.5, 1.5))
        - 110 * skies[hour // 24] * sunshine(local)
        + chance.gauss(0, 4)
        for hour, local in zip(hours, clock, strict=True)
    ]
    edges = [f"{start + timedelta(hours=hour):%d.%m.%Y %H:%M}" for hour in range(len(hours) + 1)]
    write_table(
        "battery_trading/day_ahead.csv",
        {
            "MTU (UTC)": [f"{begin} - {end}" for begin, end in pairwise(edges)],
            "Day-ahead Price [EUR/MWh]": [round(price, 2) for price in day_ahead],
        },
    )
    write_table(
        "battery_trading/other_prices.csv",
        {
            "time": [stamp + "Z" for stamp in stamps(start, 1, len(hours))],
            "intraday": [round(price + chance.gauss(0, 6), 2) for price in day_ahead],
            "fcr": [blocks[local // 4] for local in clock],
        },
    )


def solar_sizing() -> None:
    """A year with a row for each day, as suppliers give it: Wh used, and W per kW of panels."""
    chance = random.Random(11)
    days = [f"{datetime(2025, 1, 1) + timedelta(days=day):%Y-%m-%d}" for day in range(365)]
    summer = [math.cos(2 * math.pi * (day - 172) / 365) for day in range(365)]
    clear = [chance.uniform(0.15, 1) for _ in days]
    meter: dict[str, Sequence[float | str]] = {"Date": days}
    sun: dict[str, Sequence[float | str]] = {"Date": days}
    for hour in range(24):
        label = f"{hour:02}:00"
        meter[label] = [round(household_load(hour + 0.5, chance) * (700 - 120 * s)) for s in summer]
        height = [0.55 * math.cos(math.pi * (hour - 11.5) / 12) + 0.3 * s for s in summer]
        sun[label] = [round(1000 * max(0.0, h) * c) for h, c in zip(height, clear, strict=True)]
    write_table("solar_sizing/meter.csv", meter)
    write_table("solar_sizing/sun.csv", sun)


def commercial_meter() -> None:
    chance = random.Random(18)
    start = datetime(2026, 5, 1)
    meter: dict[str, list[float | str]] = {"time": [], "load": [], "pv": [], "heat": []}
    sessions: dict[str, list[float | str]] = {"arrival": [], "departure": [], "energy": []}
    for day in range(92):
        midnight = start + timedelta(days=day)
        is_open = midnight.weekday() < 5 and f"{midnight:%m-%d}" not in ("05-25", "07-03")
        work = 1 if is_open else 0.2
        warmth = 0.4 + day / 150 + chance.uniform(-0.25, 0.35)
        sky = chance.choice([1, 1, 1, 0.8, 0.4])
        meter["time"] += stamps(midnight, 1, 24)
        for hour in range(24):
            busy = 140 * bump(hour, 12, 5) + 190 * warmth * bump(hour, 16, 3.5)
            meter["load"].append(round((110 + work * busy) * chance.uniform(0.96, 1.04)))
            meter["pv"].append(round(200 * sky * sunshine(hour + 0.5)))
            meter["heat"].append(
                round(15 + work * (70 * bump(hour, 7, 2) + 40 * bump(hour, 13, 3)))
            )
        for _ in range(4 * is_open):
            arrival = midnight + timedelta(hours=chance.randint(7, 13))
            sessions["arrival"] += stamps(arrival, 1, 1)
            sessions["departure"] += stamps(arrival + timedelta(hours=chance.randint(5, 9)), 1, 1)
            sessions["energy"].append(chance.randint(12, 45))
    write_table("commercial/meter.csv", meter)
    write_table("commercial/sessions.csv", sessions)


def commercial_rate() -> None:
    """Its periods of use are off-peak and peak in winter, then in summer."""

    def schedule(has_peak: bool) -> list[list[int]]:
        return [
            [2 * (6 <= month <= 9) + (has_peak and 16 <= hour < 21) for hour in range(24)]
            for month in range(1, 13)
        ]

    rate = {
        "name": "General Service, Time of Use (made up)",
        "sector": "Commercial",
        "energyratestructure": [
            [
                {"rate": price, "adj": 0.012, "sell": 0.04, "max": 60000, "unit": "kWh"},
                {"rate": round(price + 0.02, 3), "adj": 0.012, "sell": 0.04, "unit": "kWh"},
            ]
            for price in (0.09, 0.13, 0.1, 0.21)
        ],
        "energyweekdayschedule": schedule(True),
        "energyweekendschedule": schedule(False),
        "flatdemandstructure": [[{"rate": 14.5}]],
        "flatdemandmonths": [0] * 12,
        "demandratestructure": [[{"rate": price}] for price in (0, 5, 0, 19)],
        "demandweekdayschedule": schedule(True),
        "demandweekendschedule": schedule(False),
        "fixedchargefirstmeter": 280,
        "fixedchargeunits": "$/month",
        "mincharge": 1000,
        "minchargeunits": "$/month",
    }
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rate.items())
    text = '{"items": [{\n' + lines.replace("], [", "],\n    [") + "\n}]}\n"
    (EXAMPLES / "commercial/rate.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    commercial_meter()
    commercial_rate()
    solar_sizing()
    battery_trading()
    dynamic_tariff()
    solar_storage()
    hydrothermal()
    street()
    wind_farm()
    solar_home()
    operating_ranges()
    hybrid_car()
    home()
