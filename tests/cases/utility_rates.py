"""Made-up rates in the form of the Utility Rate Database, and a year to bill on them.

Run as a program where nrel-pysam is installed, it prints the monthly bills of NREL's System Advisor
Model, which data/sam_bills.json holds for the tests.
"""

import copy
import json
import math


def schedule(winter, summer):
    """Twelve months of periods of use, from a function of the hour for each season."""
    return [[(summer if 5 <= month <= 8 else winter)(h) for h in range(24)] for month in range(12)]


def energy(*periods):
    """Off-peak and peak in winter, then in summer. Weekends are off-peak."""
    return {
        "energyratestructure": list(periods),
        "energyweekdayschedule": schedule(lambda h: int(8 <= h < 20), lambda h: 2 + (12 <= h < 18)),
        "energyweekendschedule": schedule(lambda _: 0, lambda _: 2),
        "dgrules": "Net Billing Instantaneous",
    }


def tiers(prices, ends=(), unit="kWh", **more):
    return [
        {"rate": price, "unit": unit, **more, **({"max": ends[k]} if k < len(ends) else {})}
        for k, price in enumerate(prices)
    ]


PLAIN = energy(*(tiers([price], adj=0.01, sell=0.03) for price in (0.08, 0.12, 0.1, 0.22)))
DEMAND = {
    "flatdemandstructure": [tiers([9, 6], [40], "kW"), tiers([12, 15], [55], "kW", adj=1)],
    "flatdemandmonths": [0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0],
    "demandratestructure": [tiers(prices, [30], "kW") for prices in ([0, 0], [4, 4], [11, 14])],
    "demandweekdayschedule": schedule(lambda h: int(17 <= h < 21), lambda h: 2 * (14 <= h < 19)),
    "demandweekendschedule": schedule(lambda _: 0, lambda _: 0),
}


def blocks(steps, ends, unit="kWh"):
    """The same steps of the price in every period."""
    return energy(*(tiers([p + s for s in steps], ends, unit) for p in (0.1, 0.14, 0.12, 0.24)))


RATES = {
    "demand": {**PLAIN, **DEMAND, "fixedchargefirstmeter": 120, "fixedchargeunits": "$/month"},
    "rising": blocks([0, 0.03, 0.07], [15_000, 22_000]),
    "falling": blocks([0, -0.02, -0.05], [15_000, 22_000]),
    "daily": blocks([0, 0.05], [600], "kWh daily"),
    "hours of use": blocks([0, -0.04], [300], "kWh/kW"),
    "unequal steps": {
        **energy(*(tiers([p, 1.5 * p], [18_000]) for p in (0.1, 0.14, 0.12, 0.24))),
        "dgrules": "Net Metering",
    },
    "monthly minimum": {**PLAIN, "mincharge": 2400, "minchargeunits": "$/month"},
    "yearly minimum": {**PLAIN, "mincharge": 50_000, "minchargeunits": "$/year"},
    "net metering": {**blocks([0, 0.03], [15_000]), "dgrules": "Net Metering"},
    "ratchet": {
        **PLAIN,
        "flatdemandstructure": [tiers([10], (), "kW")],
        "flatdemandmonths": [0] * 12,
        "lookbackpercent": 0.9,
        "lookbackrange": 4,
    },
}


def year():
    """Demand and solar power in kW by the hour of 2018, which like SAM's year starts on Monday."""
    load, solar = [], []
    for t in range(8760):
        summer = math.sin(math.pi * t / 8760) ** 2
        work = math.exp(-(((t % 24 - 15) / 5) ** 2)) * (1 if t // 24 % 7 < 5 else 0.1)
        load.append(round(18 + 8 * summer + (25 + 25 * summer) * work + 3 * math.sin(t * t), 3))
        solar.append(
            round(32 * max(0, math.cos(math.pi * (t % 24 - 12) / 10)) ** 2 * (6 < t % 24 < 18), 3)
        )
    return load, solar


def sam_bills(rate):
    from PySAM import Utilityrate5, UtilityRateTools

    load, solar = year()
    model = Utilityrate5.new()
    model.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(copy.deepcopy(rate)))
    model.ElectricityRates.assign({"rate_escalation": [0], "ur_yearzero_usage_peaks": [0] * 12})
    if "lookbackpercent" in rate:
        # Without the flag 1, SAM bills each month only that share of its own peak.
        shares = [[100 * rate["lookbackpercent"], 1]] * 12
        model.ElectricityRates.ur_billing_demand_lookback_percentages = shares
    model.Lifetime.assign(
        {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
    )
    model.SystemOutput.assign({"gen": solar, "degradation": [0]})
    model.Load.load = load
    model.execute()
    return [round(bill, 4) for bill in model.Outputs.year1_monthly_utility_bill_w_sys]


if __name__ == "__main__":
    lines = [f"  {json.dumps(name)}: {json.dumps(sam_bills(rate))}" for name, rate in RATES.items()]
    print("{\n" + ",\n".join(lines) + "\n}")
