"""Draws from the posterior of a law whose parameters declare priors, by emcee."""

from dataclasses import replace

import numpy as np

from neomort.errors import ChoiceError
from neomort.fitting.likelihood import Likelihood, likelihood_of
from neomort.fitting.result import Fit
from neomort.fitting.uncertainty import percentiles
from neomort.hazards import LAWS
from neomort.util import progress
from neomort.util.arrays import Floats

# Walkers of one ensemble depend on each other, so R-hat compares independent ensembles.
ENSEMBLES = 4
WALKERS = 32
WARM_UP, STEPS, THIN = 300, 500, 10
MAX_STRATA = 16


def has_priors(model: str) -> bool:
    return model in LAWS and all(parameter.prior for parameter in LAWS[model].parameters)


def posterior(fit: Fit, seed: int) -> Fit:
    """Return medians and central 95% intervals. Deviance and likelihood stay the maximum's."""
    if not has_priors(fit.model):
        able = ", ".join(filter(has_priors, LAWS))
        raise ChoiceError("posterior", f"Only {able} has priors to draw a posterior from.")
    if len(fit.strata) > MAX_STRATA:
        raise ChoiceError("posterior", f"A posterior is drawn for at most {MAX_STRATA} strata.")
    likelihood, law = likelihood_of(fit.table, fit.law, fit.timing), fit.law
    draws = np.full((len(fit.strata), ENSEMBLES * WALKERS * STEPS // THIN, len(law.names)), np.nan)
    r_hat, ess = np.full((2, *fit.values.shape), np.nan)
    for k in np.flatnonzero(~fit.failed):
        part = (k / len(draws), 1 / len(draws))
        chains, ess[k] = _sample(likelihood.take(slice(k, k + 1)), fit.working[k], seed, part)
        r_hat[k] = split_r_hat(chains.reshape(ENSEMBLES, -1, len(law.names)))
        draws[k] = law.to_natural(chains[:, ::THIN].reshape(-1, len(law.names)))
    low, high = np.stack([percentiles(each) for each in draws], axis=1)
    values = np.where(fit.failed[:, None], fit.values, np.median(draws, axis=1))
    checks = {"r_hat": r_hat, "ess": ess}
    return replace(
        fit, values=values, low=low, high=high, intervals="posterior", draws=draws, checks=checks
    )


def _sample(
    likelihood: Likelihood, start: Floats, seed: int, part: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Return ensembles × steps × walkers × parameters, and the effective sample sizes."""
    import emcee

    centres, spreads = np.array([parameter.prior for parameter in likelihood.law.parameters]).T

    def log_density(points: Floats) -> Floats:
        return (
            -(likelihood.deviance(points) + (((points - centres) / spreads) ** 2).sum(axis=1)) / 2
        )

    mode, covariance = _mode(likelihood, start, centres, spreads)
    random, chains, ess = np.random.default_rng(seed), [], np.zeros(len(start))
    for ensemble in range(ENSEMBLES):
        progress.report("Drawing from the posterior", part[0] + part[1] * ensemble / ENSEMBLES)
        # Starting twice as wide as the posterior gives R-hat something to detect.
        walkers = random.multivariate_normal(mode, 4 * covariance, WALKERS, method="cholesky")
        sampler = emcee.EnsembleSampler(
            WALKERS, len(start), log_density, moves=emcee.moves.DEMove(), vectorize=True
        )
        state = emcee.State(
            walkers, random_state=np.random.RandomState(random.integers(2**32)).get_state()
        )
        sampler.run_mcmc(state, WARM_UP + STEPS, skip_initial_state_check=True)
        chains.append(sampler.get_chain(discard=WARM_UP))
        ess += STEPS * WALKERS / emcee.autocorr.integrated_time(chains[-1], tol=0)
    return np.array(chains), ess


def _mode(
    likelihood: Likelihood, start: Floats, centres: Floats, spreads: Floats
) -> tuple[Floats, Floats]:
    """Find the posterior's peak and its covariance there, by Fisher scoring with step halving."""

    def loss(point: Floats) -> float:
        return likelihood.deviance(point[None])[0] + (((point - centres) / spreads) ** 2).sum()

    point = min(start, centres, key=loss)
    for _ in range(300):
        _, score, information = (each[0] for each in likelihood.around(point[None]))
        covariance = np.linalg.inv(information + np.diag(spreads**-2))
        step = covariance @ (score - (point - centres) / spreads**2)
        best = min((point + step / 2**halvings for halvings in range(12)), key=loss)
        if loss(best) > loss(point) - 1e-6:
            break
        point = best
    return point, (covariance + covariance.T) / 2


def split_r_hat(chains: Floats) -> Floats:
    """Return Gelman and Rubin's R-hat, on the halves of chains × draws × parameters."""
    halves = chains.reshape(2 * len(chains), -1, chains.shape[2])
    length = halves.shape[1]
    within, between = (
        halves.var(axis=1, ddof=1).mean(axis=0),
        halves.mean(axis=1).var(axis=0, ddof=1),
    )
    return np.sqrt((length - 1) / length + between / within)
