"""The check of the claims of Jiang and Narayanan: the function behind `rsbounds verify`."""

from collections.abc import Callable

from ...formats import files
from ...model.errors import suggesting_keywords, warn_of_unused, whole_number
from ...model.progress import Progress, partial_results
from ...results.paper import Claim
from .claims import analytic_claims


@suggesting_keywords
def verify(
    *,
    simulate: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    store: files.PathLike | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Claim]:
    """Recompute the claims of [JN], and return each claim beside the computed value.

    Parameters
    ----------
    simulate : bool
        If true, also measure the gains of section VII by simulation. The gains need most of the
        points that `make_figures` simulates with `effort='paper'`, so the two can share a store.
    seed : int
        The same seed gives the same counts, on any number of threads or machines.
    jobs : int, optional
        The number of threads. The default is one thread for each core.
    store : path, optional
        A CSV file that keeps each finished batch, and from which a run resumes.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then run the batches.
    progress : callable, optional
        A function that is called with a `Progress` as the work goes on.

    Returns
    -------
    list of Claim
        The claims are in the paper's order.

    Examples
    --------
    >>> first = verify()[0]
    >>> first.claim, first.stated, first.computed, first.agrees
    ('RS(255,223) 1-bit BSC: optimal - GS', '0', '0', True)
    """
    seed, claims = whole_number("seed", seed, 0), analytic_claims()
    if simulate:
        from ...simulation.runner import open_runner  # numba is slow to import
        from .gains import simulated_claims

        with (
            partial_results(lambda _: claims),
            open_runner(jobs, store, scheduler, progress) as runner,
        ):
            for claim in simulated_claims(runner, seed):
                claims.append(claim)
    else:
        given = {
            "seed": seed != 0,
            "jobs": jobs is not None,
            "store": store is not None,
            "scheduler": scheduler is not None,
        }
        warn_of_unused(given, "without `simulate=True`")
    return claims
