"""Methods side by side, as in the paper's Table 7."""

from collections.abc import Sequence

from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Sentence
from tupik.report.choices import packing_fields
from tupik.report.plots import figure, plain_ticks
from tupik.report.words import safe
from tupik.teaching.workings import Trial

_OUTCOMES = {Status.TIME_LIMIT: "out of time", Status.MEMORY_LIMIT: "out of memory"}
_LEGEND = (
    "Work is each method's own count of subsets, controls, states or nodes, and share is that over the"
    " work of exhaustive search. Times leave out compilation."
)
_STOPPED = "A method that was stopped shows its work so far, and a value that may be greedy's."


def trial_fields(trial: Trial) -> dict[str, object]:
    """One method's entry in the JSON output. A method that cannot fit has a `reason` and no answer."""
    refused = {"value": None, "work": None}
    answer = refused if trial.packing is None else packing_fields(trial.packing)
    seconds = None if trial.seconds is None else round(trial.seconds, 6)
    measures = {"share": trial.share, "seconds": seconds, "reason": trial.reason}
    outcome = {"method": trial.method, "status": trial.status, "optimal": trial.status is Status.OPTIMAL}
    return {**answer, **outcome, **measures}


def trial_report(trials: Sequence[Trial]) -> list[Block]:
    """The table, and why any method could not run."""
    header = ["Method", "Outcome", "Value", "Work", "Share", "Time"]
    blocks: list[Block] = [Grid(header, list(map(_row, trials)), left=(0, 1)), Sentence(_LEGEND)]
    if any(trial.packing is not None and trial.share is None for trial in trials):
        blocks.append(Sentence(_STOPPED))
    blocks += [Sentence(f"{trial.method}: {trial.reason}.") for trial in trials if trial.reason is not None]
    return blocks


def _row(trial: Trial) -> list[Cell]:
    if trial.packing is None:
        return [trial.method, _outcome(trial), "", "", "", ""]
    share = "" if trial.share is None or not trial.packing.work else _percent(trial.share)
    return [
        trial.method,
        _outcome(trial),
        trial.packing.value,
        trial.packing.work,
        share,
        _time(trial.seconds),
    ]


def _outcome(trial: Trial) -> str:
    return "cannot fit" if trial.packing is None else _OUTCOMES.get(trial.status, trial.status)


def _percent(share: float) -> str:
    """Whole percents, as in the paper, while they say something.

    >>> [_percent(share) for share in (91 / 128, 0.004, 1e-9)]
    ['71%', '0.40%', '<0.01%']
    """
    if share >= 0.01:
        return f"{share:.0%}"
    return f"{share:.2%}" if share >= 0.0001 else "<0.01%"


def _time(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds * 1000:.2f} ms" if seconds < 1 else f"{seconds:.2f} s"


def plot_trials(path: str, name: str, trials: Sequence[Trial]) -> None:
    """Bars of work and of time. A method that did not finish is grey, and its label says why."""
    labels = [
        trial.method + ("" if _outcome(trial) == Status.OPTIMAL else f" ({_outcome(trial)})")
        for trial in trials
    ]
    colours = ["C0" if trial.share is not None else "0.75" for trial in trials]
    work = [0 if trial.packing is None else trial.packing.work for trial in trials]
    seconds = [trial.seconds or 0 for trial in trials]
    with figure(path, (10, 4.5)) as canvas:
        canvas.suptitle(safe(name))
        left, right = canvas.subplots(1, 2, sharey=True)
        left.barh(labels, work, color=colours)
        left.set_xlim(0.5, 2 * max(1, *work))
        left.set(xscale="log", xlabel="work")
        right.barh(labels, seconds, color=colours)
        right.set_xlim(1e-5, 2 * max(1e-4, *seconds))
        right.set(xscale="log", xlabel="seconds")
        for axes in left, right:
            axes.locator_params("x", numticks=6)
            plain_ticks(axes.xaxis)
        left.invert_yaxis()
