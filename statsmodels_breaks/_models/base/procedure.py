"""The keyword ``procedure``, which presets the options that the caller does not name."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

from ..._input import options

_F = TypeVar("_F", bound=Callable[..., Any])


def with_presets(fit: _F) -> _F:
    """Run ``fit`` on the model for its procedure, with that model's ``_presets``."""
    parameters = signature(fit)

    @wraps(fit)
    def call(model: Any, *args: Any, **keywords: Any) -> Any:
        if not options.is_published(keywords.get("procedure", "default")):
            return fit(model._under(published=False), *args, **keywords)
        given = list(parameters.bind(model, *args, **keywords).arguments.items())[1:]
        # None leaves an option open. Only for autolag is it a choice: that of fixed lags.
        named = {name: value for name, value in given if value is not None or name == "autolag"}
        model = model._under(published=True)
        presets = (
            {"pvalue_method": "asymptotic"} if "pvalue_method" in parameters.parameters else {}
        )
        return fit(model, **presets | model._presets(named) | named)

    return cast(_F, call)


def follows(procedure: str | None, published: bool) -> bool:
    """Whether a derived fit is the published one; by default, if its source is."""
    return published if procedure is None else options.is_published(procedure)
