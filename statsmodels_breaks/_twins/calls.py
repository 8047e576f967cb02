"""Reading a call as statsmodels would, and handing it to a model or to the twin itself."""

import warnings
from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

import numpy as np
from statsmodels.tools.sm_exceptions import InterpolationWarning

from .._input import options
from .._input.sample import read_sample

_F = TypeVar("_F", bound=Callable[..., Any])


def like(
    twin: Callable[..., Any], telltale: Callable[[tuple[Any, ...]], bool]
) -> Callable[[_F], _F]:
    """Take the twin's order of arguments if ``telltale`` sees it; without breaks, its lag rule."""

    def decorate(function: _F) -> _F:
        ours = list(signature(function).parameters)

        @wraps(function)
        def call(*args: Any, **keywords: Any) -> Any:
            if telltale(args):
                keywords = dict(signature(twin).bind(*args).arguments, **keywords)
                args = ()
            named = "autolag" in keywords or "autolag" in ours[: len(args)]
            if "autolag" in ours and not named and has_no_break(keywords):
                keywords["autolag"] = "aic"
            return function(*args, **keywords)

        return cast(_F, call)

    return decorate


def has_no_break(keywords: dict[str, Any]) -> bool:
    """Whether a call asks for the classical test."""
    return keywords.get("breaks") is None and keywords.get("n_breaks") == 0


def needs_the_twin(name: str, trend: Any, keywords: dict[str, Any]) -> bool:
    """Whether the trend is one that only statsmodels tests; refuse it if there is a break."""
    trend = options.choice(name, trend, ("c", "ct", "n", "ctt"))
    if trend in ("c", "ct"):
        return False
    if not has_no_break(keywords):
        reason = (
            "has no intercept to shift"
            if trend == "n"
            else "is quadratic, and no test here lets it shift"
        )
        raise ValueError(
            f"{name}={trend!r} cannot hold a break: it {reason}. Use 'c' or 'ct', or n_breaks=0."
        )
    if others := sorted(keywords.keys() - {"n_breaks", "breaks"}):
        raise ValueError(f"{name}={trend!r} is statsmodels' own test, which has no {others[0]}=.")
    return True


def checked_values(endog: Any, exog: Any = None) -> tuple[Any, Any]:
    """Return arrays for the twin, which does not check the dates or the values itself."""
    sample = read_sample(endog, exog, None, "raise")
    sample.check_rank("c")
    return np.squeeze(sample.endog), np.hstack([sample.exog, sample.covariates])


def quietly(twin: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Call the twin for its tuple, without its notices about return types and clipped p-values."""
    if "result_object" in signature(twin).parameters:
        keywords["result_object"] = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InterpolationWarning)
        return twin(*args, **keywords)


def build(
    model: Any, data: tuple[Any, ...], keywords: dict[str, Any], **chosen: Any
) -> tuple[Any, dict[str, Any]]:
    """Return the model, and the keywords for its fit. The user's may not overrule ``chosen``."""
    if "exog" in keywords:
        raise TypeError("This function takes no exog=. Use coint_break, or the model class.")
    for name in keywords.keys() & chosen.keys():
        instead = {"trend": "regression=", "bandwidth": "nlags= alone"}.get(name, "the model class")
        raise TypeError(f"This function does not take {name}=. Use {instead}.")
    keywords = keywords | chosen
    own = {name: keywords.pop(name) for name in signature(model).parameters if name in keywords}
    return model(*data, **own), keywords
