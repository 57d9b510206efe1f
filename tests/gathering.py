"""The statistics that the engine gathers for a method, which no public function returns."""

from tonewright import _core
from tonewright._plan.arguments import Arguments
from tonewright._plan.method import METHODS


def gathered(image, grid, kind, window, threshold=0.0, **options):
    """A function from a statistic's name to its table. The `options` are those of `warp`."""
    found = []

    def measure(lent, *_):
        wanted = _core.Statistic(getattr(_core.StatisticKind, kind), window, threshold)
        found.extend(lent.histograms(grid, False, [wanted]))
        return lambda: None

    arguments = Arguments(METHODS["warp"].signature, options)
    arguments.settings = arguments.settings.with_operation(measure, measure)
    arguments.run(arguments.plan(image.shape, image.dtype), image)
    return lambda name: found[0].statistic(getattr(_core.StatisticKind, name), "the test")
