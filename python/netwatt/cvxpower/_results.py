"""Powers, prices and payments, keyed by the objects that they belong to."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._plot import pyplot


class _Text(str):
    """Shows as lines, without quotes, at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)


def _table(heading: str, quantity: str, rows: list[tuple[str, float]], decimals: int) -> list[str]:
    cells = [(heading, quantity), ("-" * len(heading), "-" * len(quantity))]
    cells += [(name, f"{round(value, decimals) + 0:.{decimals}f}") for name, value in rows]
    return [f"{name:<20} {text:>10}" for name, text in cells] + [""]


@dataclass(eq=False, repr=False)
class Results:
    """`power` and `payments` by (device, the terminal's position), and `price` by net."""

    power: dict[Any, Any] = field(default_factory=dict)
    payments: dict[Any, Any] = field(default_factory=dict)
    price: dict[Any, Any] = field(default_factory=dict)
    status: str | None = None

    def __add__(self, other: "Results | int") -> "Results":
        """The entries of both, as `sum` gathers them; `other` prevails where both have one."""
        if not isinstance(other, Results):
            return self if isinstance(other, int) and other == 0 else NotImplemented
        return Results(
            self.power | other.power,
            self.payments | other.payments,
            self.price | other.price,
            self.status or other.status,
        )

    __radd__ = __add__

    def summary(self) -> str:
        """Mean powers and prices, and total payments, as a table."""
        lines = [f"Status: {self.status}"] if self.status else []
        if any(values is None for values in (*self.power.values(), *self.price.values())):
            return _Text(lines[0] if lines else "Not solved")
        paid: dict[Any, float] = {}
        for (device, _), values in self.payments.items():
            paid[device] = paid.get(device, 0) + np.sum(values, axis=0).mean()
        powers, prices = ([(n, v.mean()) for n, v in named] for named in self._named())
        lines += _table("Terminal", "Power", powers, 2)
        lines += _table("Net", "Price", prices, 4)
        lines += _table("Device", "Payment", [(str(d.name), total) for d, total in paid.items()], 2)
        return _Text("\n".join([*lines, "Powers and prices are means; payments are totals.", ""]))

    def plot(self, index: Any = None, **figure_options: Any) -> Any:
        """Draws the powers above the prices, against `index`. Returns the two axes."""
        _, both = pyplot().subplots(2, **figure_options)
        for axes, label, named in zip(both, ("power", "price"), self._named(), strict=True):
            for name, values in named:
                axes.plot(range(len(values)) if index is None else index, values, label=name)
            axes.set_ylabel(label)
            axes.legend()
        return both

    def __repr__(self) -> str:
        return str(self.summary())

    def _named(self) -> tuple[list[tuple[str, Any]], list[tuple[str, Any]]]:
        powers = [(f"{device.name}[{k}]", values) for (device, k), values in self.power.items()]
        return powers, [(str(net.name), values) for net, values in self.price.items()]
