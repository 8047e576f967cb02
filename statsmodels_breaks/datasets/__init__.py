"""Two public data sets, each a DataFrame on a PeriodIndex."""

from importlib import resources as _resources

import pandas as _pd

__all__ = ["load_seatbelts", "load_us_money"]


def _load(name: str, freq: str) -> _pd.DataFrame:
    with _resources.files(__name__).joinpath(f"{name}.csv").open("rb") as stream:
        frame = _pd.read_csv(stream, index_col=0)
    return frame.set_axis(_pd.PeriodIndex(frame.index.astype(str), freq=freq))


def load_us_money() -> _pd.DataFrame:
    """Load annual US money-demand data for 1900 to 1989.

    Returns
    -------
    DataFrame
        ``m``, log M1; ``p``, the log price deflator; ``y``, log net national product;
        and ``r``, the commercial paper rate in per cent.

    Notes
    -----
    The data are those of Stock and Watson (1993), as published with Hayashi (2000),
    *Econometrics*, and as ``Mpyr`` in the R package Ecdat.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> smb.datasets.load_us_money().shape
    (90, 4)
    """
    return _load("us_money", "Y")


def load_seatbelts() -> _pd.DataFrame:
    """Load monthly road casualties in Great Britain for 1969 to 1984.

    Returns
    -------
    DataFrame
        ``drivers``, ``front`` and ``rear``, car drivers and passengers killed or seriously
        injured; ``kms``, distance driven; ``petrol_price``; and ``law``, 1 once front
        seat belts were compulsory, from February 1983.

    Notes
    -----
    The data are those of Harvey and Durbin (1986), as published as ``Seatbelts`` in R's
    datasets package.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> smb.datasets.load_seatbelts().shape
    (192, 6)
    """
    return _load("seatbelts", "M")
