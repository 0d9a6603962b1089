"""What a reader must be told about how a fit meets its table."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from neomort.errors import Caveat, ChoiceError
from neomort.fitting import Fit
from neomort.fitting.dispersion import allow_for_dispersion
from neomort.fitting.estimates import HALF_A_DEATH
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.rates import Rates
from neomort.fitting.uncertainty import covariance_of
from neomort.fitting.watch import watch_of

# Scatter is named when it widens intervals by over a fifth, and chance cannot explain it.
_MAX_DISPERSION, _CHANCE = 1.5, 0.001
_MAX_SHIFT = 2  # in standard errors
NO_COUNTS = "This table has no real counts, so there are no intervals, and deviances mean little."


def on_fit(fit: Fit) -> list[str]:
    """Return the notes and warnings on a fit's table, whatever its kind of interval."""
    if fit.failed.all():
        return []
    return _on_empty_ages(fit) + _on_open_group(fit) + _on_follow_up(fit)


def on_dispersion(fit: Fit) -> list[str]:
    """Warn where deaths scatter about the fit by more than its intervals assume."""
    if fit.table.synthetic:
        return [NO_COUNTS]
    tests = 1 if fit.hierarchy else len(fit.strata)
    unlikely = chdtrc(fit.freedom.clip(1), fit.deviance) < _CHANCE / tests
    scattered = unlikely & (fit.dispersion > _MAX_DISPERSION)
    if fit.intervals == "dispersion":
        notes = ["The intervals allow for the scatter of deaths about the law, beyond chance."]
        if (fit.freedom[~fit.failed] < 1).any():
            notes.append(f"The {fit.model} law needs more age groups than parameters for that.")
        return notes
    if not scattered.any():
        return []
    where = f" in {scattered.sum()} of {tests} strata, up to" if tests > 1 else ","
    remedy = "" if fit.hierarchy else " Ask for intervals that allow for it, with --dispersion."
    return [
        Caveat(
            f"Deaths scatter about the {fit.model} fit more than chance allows{where} "
            f"{fit.dispersion[scattered].max():,.1f} times in variance. The law misses something "
            f"or the counts are noisy, so its intervals are too narrow.{remedy}"
        )
    ]


def with_dispersion(fit: Fit) -> Fit:
    """Widen the intervals for scatter beyond chance, in place of the warning about it."""
    if fit.table.stand_in:
        message = "Graduated counts have no scatter to measure. `neomort fetch` gets the observed."
        raise ChoiceError("dispersion", message)
    found, warnings = allow_for_dispersion(fit), on_dispersion(fit)
    kept = [note for note in fit.notes if note not in warnings]
    return replace(found, notes=(*kept, *on_dispersion(found)))


def _on_empty_ages(fit: Fit) -> list[str]:
    if HALF_A_DEATH not in fit.detail[0]:
        return []
    return [
        Caveat(
            "Deaths fall at so few ages that the multilevel model's best hazard is zero at the "
            "others. Half a death was shared among those, so its curves there are an assumption."
        )
    ]


def _on_open_group(fit: Fit) -> list[str]:
    if not fit.table.open_ended:
        return []
    group = f"The open age group, from {fit.table.scale.exact(fit.table.starts[-1])},"
    if fit.timing == "start" or fit.table.imputed_exposure:
        return [f"{group} is left out of the fit: using it takes exposure and interval timing."]
    return [f"{group} is compared with the law's rate over all the rest of life."]


def _on_follow_up(fit: Fit) -> list[str]:
    """Warn where the estimates depend on when in a group people were watched."""
    table = fit.table
    watch = watch_of(table) if fit.timing == "interval" and not fit.hierarchy else None
    if watch is None:
        return []
    guessed = watch.estimated.copy()
    guessed[-1] &= not table.open_ended
    if not guessed.any():
        return []
    likelihood, working = likelihood_of(table, fit.law, fit.timing), fit.working
    kind = "cumulative" if table.imputed_exposure else "interval"
    with np.errstate(all="ignore"):
        log_rates, gradient = likelihood.rates.with_gradient(working)
        even = Rates(fit.law, table.scale.to_days(table.breaks), kind).log_rates(working)
        pulls = np.nan_to_num(likelihood.weights(working) * (log_rates - even)) * guessed
        score = np.nan_to_num(gradient * pulls).sum(axis=2).T * ~fit.failed[:, None]
    shift = np.sqrt(np.abs(np.einsum("ki,kij,kj->k", score, covariance_of(fit), score))).max()
    if not shift > _MAX_SHIFT:
        return []
    worst = int(np.abs(pulls).sum(axis=0).argmax())
    return [
        Caveat(
            "Some enter or leave inside wide age groups, above all in "
            f"{table.scale.interval(*table.breaks[worst : worst + 2])}, and the table does not say "
            f"when. The {fit.model} fit infers that from the counts, which moves it by {shift:.0f} "
            "standard errors; its intervals leave out that doubt. Finer ages would settle it."
        )
    ]
