"""Runs a test on many random grammars, and makes sure that enough of them were really checked."""

import inspect
from functools import wraps


class UnsuitableError(Exception):
    """A test cannot judge this random grammar, for example because it has too many trees."""


def over_seeds(number, *, excused=(), at_least):
    """Call the test with the seeds 0, 1, … as its argument `seed`.

    A random grammar may grow without end, so a call may end in one of the `excused` errors. But
    `at_least` so many calls must run to their end.
    """

    def decorate(test):
        @wraps(test)
        def with_seeds(**arguments):
            finished = 0
            for seed in range(number):
                try:
                    test(**arguments, seed=seed)
                    finished += 1
                except (UnsuitableError, *excused):
                    continue
                except BaseException as error:
                    error.add_note(f"with the seed {seed}")
                    raise
            assert finished >= at_least, f"only {finished} of {number} grammars were checked"

        parameters = inspect.signature(test).parameters
        with_seeds.__signature__ = inspect.Signature(
            [parameter for name, parameter in parameters.items() if name != "seed"]
        )
        return with_seeds

    return decorate
