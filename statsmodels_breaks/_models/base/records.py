"""Typed records of what a fit found, and their saved form."""

from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from ..._core.arrays import Floats
from ..._core.regression import Orders

_hints = cache(get_type_hints)


def to_plain(value: Any) -> Any:
    """Turn records, at any depth, into dicts."""
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name)) for field in fields(value)}
    if type(value) is list and value and is_dataclass(value[0]):
        return [to_plain(item) for item in value]
    return {key: to_plain(item) for key, item in value.items()} if type(value) is dict else value


def from_plain(kind: Any, plain: Any) -> Any:
    """Rebuild a value of the type ``kind``. A field that an older file lacks takes its default."""
    if plain is None:
        return None
    if get_origin(kind) is dict:
        return {key: from_plain(get_args(kind)[1], item) for key, item in plain.items()}
    if get_origin(kind) is list:
        return [from_plain(get_args(kind)[0], item) for item in plain]
    record: Any = next((k for k in (kind, *get_args(kind)) if is_dataclass(k)), None)
    if record is None:
        return plain
    return record(
        **{k: from_plain(hint, plain[k]) for k, hint in _hints(record).items() if k in plain}
    )


@dataclass(kw_only=True)
class Selection:
    """What was chosen about a long-run regression. ``dates`` count the rows before each break.

    With ``net_dates``, the leads and lags are net of breaks there, seasons and covariates.
    """

    method: str
    dates: list[int]
    orders: Orders | None
    bic: dict[int, float] | None
    net_dates: list[int] | None = None
    # Whether BIC chose the leads or the lags. Older files do not say.
    orders_chosen: bool = False
    # The leads and the lags that were named, or None for each that was not.
    named_orders: tuple[int | None, int | None] | None = None


@dataclass(frozen=True)
class Figures:
    """What the measures of fit need of the data. Sums of squares are weighted, if the fit is."""

    nobs: int
    n_params: int
    ssr: float
    weighted_ssr: float
    total: float
    log_weights: float
    error_variances: list[float]
    # The last row before the errors' variance changes, and its ratios to the mean on each side.
    variance_change: tuple[int, float, float] | None = None


@dataclass
class Estimate:
    """Coefficients, whose covariance is the sum of some parts, each with its own ``dof``.

    The residuals begin at row ``start``. Once the data are removed, ``figures`` stand in.
    The parts are None until they are drawn, which is done at the ``root`` of the errors.
    """

    names: list[str]
    params: Floats
    covariance_parts: Floats | None
    dof: list[float]
    resid: Floats
    start: int
    figures: Figures | None = None
    root: float | None = None
