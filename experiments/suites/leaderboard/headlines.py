"""The README's sentences about the boards. They are written from the cells, so they stay true."""

import pandas as pd

from experiments.suites.leaderboard import scenes
from experiments.suites.leaderboard.report import MARGIN_DB, PUBLISHED
from experiments.views.latex import listing


def blocks(cells: pd.DataFrame, scene_cells: pd.DataFrame) -> dict[str, str]:
    return {"first board": _first(cells), "second board": _second(scene_cells)}


def _first(cells: pd.DataFrame) -> str:
    loss = cells.groupby("method")["loss_db"].mean()
    gaussian = cells[cells["waveform"] == "gaussian"].groupby("method")["loss_db"].mean()
    rival = _best_published(loss)
    return (
        f"In the paper's scene, under twelve kinds of error, `auto` loses {loss['auto']:.1f} dB on "
        f"average, and the best published method, `{rival}`, loses {loss[rival]:.1f}.\n"
        "Half of this board has QPSK sources, whose structure `auto` uses. On the Gaussian half it "
        f"loses {gaussian['auto']:.1f} dB, and `{rival}` {gaussian[rival]:.1f}."
    )


def _second(cells: pd.DataFrame) -> str:
    ranks = scenes.ranking(cells)
    loss, untuned = ranks["loss_db"], ranks[scenes.UNTUNED]
    rival, defeats = _best_published(loss), []
    for kind in ("scene", "scenario"):
        for name, own in cells.groupby(kind, sort=False):
            there = scenes.ranking(own)["loss_db"]
            if there["auto"] > there[best := _best_published(there)] + MARGIN_DB:
                levels = f"{there['auto']:.1f} dB against `{best}`'s {there[best]:.1f}"
                defeats.append(f"in the {kind} `{name}` ({levels})")
    text = (
        f"Across seven scenes and seven scenarios, `auto` loses {loss['auto']:.1f} dB on average. "
        f"The best published method, `{rival}`, loses {loss[rival]:.1f} when it is tuned for each "
        f"scene, and {untuned[rival]:.1f} when it is not.\nTuned, PPBSS loses {loss['ppbss']:.1f} "
        f"and our `ppbss_refined` {loss['ppbss_refined']:.1f}."
    )
    return f"{text}\nA published method beats `auto` {listing(defeats)}." if defeats else text


def _best_published(loss_db: pd.Series) -> str:
    # Of methods that tie, the same one is named on every processor.
    return str(loss_db[loss_db.index.isin(PUBLISHED)].round(3).sort_index().idxmin())
