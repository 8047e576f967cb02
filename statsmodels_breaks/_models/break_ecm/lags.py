"""The lags that a user asks of an ARDL: a pair, an order for each series, or a rule for either."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._input import options


def _read_order(order: Any, n_exog: int, maxlag: int | None) -> tuple[int, ...] | str:
    """Return the orders of y and of each regressor, or the criterion that finds them."""
    if isinstance(order, str):
        return options.choice("order", order, ("aic", "bic"), ", or an order for each series")
    if maxlag is not None:
        raise ValueError("maxlag applies only where the orders are chosen, as by order='aic'.")
    if not isinstance(order, Sequence | np.ndarray) or np.shape(order) != (n_exog + 1,):
        raise ValueError(
            f"order must be 'aic', 'bic' or {n_exog + 1} whole numbers, one for the dependent "
            f"variable and one for each regressor; got {order!r}."
        )
    own = options.whole_number("The first order", order[0], 1, options.MAX_LAGS + 1)
    return (own, *(options.whole_number("order", n, 0, options.MAX_LAGS + 1) for n in order[1:]))


@dataclass(frozen=True)
class Lags:
    """``lags`` or else an ``order``, each given or a rule, and ``maxlag``."""

    lags: Any
    order: tuple[int, ...] | str | None
    maxlag: int | None

    @classmethod
    def read(cls, lags: Any, order: Any, maxlag: int | None, n_exog: int) -> "Lags":
        """Check the options against each other."""
        if isinstance(lags, str):
            lags = options.choice("lags", lags, ("auto", "bic"), ", a number, or a pair (p, q)")
        if order is None:
            return cls(lags, None, maxlag)
        if not isinstance(lags, str) or lags != "auto":
            raise ValueError(
                "Give lags or order, not both: lags=(p, q) is order=(p + 1, q + 1, ...)."
            )
        return cls(lags, _read_order(order, n_exog, maxlag), maxlag)

    @property
    def order_rule(self) -> str:
        """The criterion for the orders, if there is one."""
        return self.order if isinstance(self.order, str) else ""

    @property
    def rule(self) -> str:
        """The criterion for the orders or the lags; empty if they are given."""
        return self.lags if self.order is None and isinstance(self.lags, str) else self.order_rule
