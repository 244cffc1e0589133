"""A result in a program's hands: its tables, its figure and its folder."""

from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from experiments.results import folders

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SweepResult:
    """What `sweep` and `load` return. It prints as a table of SINR, in a terminal or in Jupyter.

    Attributes
    ----------
    curves : pandas.DataFrame
        The mean SINR in dB and its 95% interval, with a row for each point and method.
    trials : pandas.DataFrame or None
        The SINR in dB and any further metrics, with a row for each point, method and trial.
    tuning : pandas.DataFrame or None
        The mean loss in dB of every candidate setting, if the run was tuned.
    config : dict
        The settings that gave the result.
    """

    def __init__(self, result: folders.Result) -> None:
        self._result = result

    @property
    def curves(self) -> pd.DataFrame:
        """A row for each point and method, as in curves.csv. For another figure, its own table."""
        return self._result.table

    @property
    def trials(self) -> pd.DataFrame | None:
        """A row for each trial, as in trials.parquet. None if a folder has no such file."""
        return self._result.trials

    @property
    def tuning(self) -> pd.DataFrame | None:
        """A row for each candidate setting, as in tuning.csv. None if the run was not tuned."""
        return self._result.tuning

    @property
    def config(self) -> dict[str, Any]:
        """The settings, as in config.yaml."""
        return self._result.config

    def plot(self, **options: Any) -> "Figure":
        """Draw the figure that the command draws, without writing it.

        Parameters
        ----------
        **options
            For a sweep: `width` ("column" or "full"), `show` ("sinr", "loss", "both" or a metric's
            name), `labels` (a dict by method), `order`, `bold`, `title`, `xlabel`, `ylabel`,
            `xlim`, `ylim`, `log_x`, `inset` and `bands`. They are the flags of `ppbss plot`.

        Returns
        -------
        matplotlib.figure.Figure
            Jupyter shows it, and its `savefig` writes it.
        """
        from experiments.views.draw import render
        from experiments.views.options import PlotOptions

        return render(self._result, PlotOptions.read(options))

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, the settings and the figure, as the command does.

        Parameters
        ----------
        folder : str or path
            It is made if need be. An earlier result there is replaced, and other files stay.

        Returns
        -------
        pathlib.Path
            The folder.
        """
        from experiments.views.draw import save_result

        path = Path(folder).expanduser()
        folders.check_destination(path)
        save_result(self._result, path)
        return path

    def __repr__(self) -> str:
        if self.config["figure"]["kind"] != "sinr":
            return f"{self._result.name}:\n{self.curves}"
        return "\n".join([folders.summary_text(self._result), *self._failures()])

    def _repr_html_(self) -> str:
        if self.config["figure"]["kind"] != "sinr":
            return self.curves.to_html(max_rows=20)
        table = folders.summary(self._result).to_html(float_format="{:.2f}".format)
        lines = [f"Output SINR in dB, {self._result.name}", *self._failures()]
        return "".join(f"<p>{escape(line)}</p>" for line in lines) + table

    def _failures(self) -> list[str]:
        counts = self.curves.groupby("method", sort=False)[["failed", "runs"]].sum()
        return [
            f"{method} failed on {failed} of {runs} trials"
            for method, failed, runs in counts.itertuples()
            if failed
        ]


def load(folder: str | PathLike[str]) -> SweepResult:
    """Read a results folder of this release or of any earlier one.

    Parameters
    ----------
    folder : str or path
        A folder from `SweepResult.save`, `ppbss sweep` or `ppbss figures`.

    Returns
    -------
    SweepResult
        The tables and settings as they were saved.
    """
    return SweepResult(folders.load(folders.one_result(Path(folder).expanduser())))
