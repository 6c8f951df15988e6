"""The height and the place of the top of a load curve, through noise and serrations."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.scatter import is_noise, noise


def find_top(position: Floats, stress: Floats, row: int, least: float) -> tuple[float, float, float]:
    """The maximum (no lower than `least`), its place, and the doubt in that place as a share of it.

    It is the highest reading, unless noise has raised or moved that off a smooth curve through the top.
    """
    highest, place = float(stress[row]), float(position[row])
    scatter = noise(stress[stress > 0.85 * highest])
    late = position > max(0.4 * place, 0)
    # Scatter that sets in only after yield is serration, logged too slowly to show its teeth.
    sensor = noise(stress[: int(np.argmax(stress >= 0.97 * least))]) or scatter
    near = np.flatnonzero((stress > 0.97 * highest - 5 * scatter) & late)
    if len(near) and 2e-4 * highest <= scatter < 2.5 * sensor:
        span = slice(near[0], near[-1] + 1)
        if smooth := _smooth_top(np.log(np.maximum(position[span], 1e-9)), stress[span], scatter):
            top, at, level = smooth
            if highest < 1.004 * top:
                top, at = highest, place if abs(at - place) < 0.05 * at else at
            return (
                max(top, least),
                at,
                _spread(np.append(level, position[near][stress[near] > top - scatter]), at),
            )
    # A tooth whose tip fell between two rows may have been the highest.
    around = stress[max(row - 30, 0) : row + 30]
    missed = max(
        float(np.diff(stress[row : row + 11]).max(initial=0)), tooth_depth(position, stress, row) / 4
    )
    rivals = np.append(np.flatnonzero((stress >= highest - max(2 * noise(around), missed)) & late), row)
    # The top may lie anywhere short of the next reading on either side of those.
    return max(highest, least), place, _spread(position[max(rivals.min() - 1, 0) : rivals.max() + 2], place)


def _spread(rivals: Floats, place: float) -> float:
    """The largest ratio, either way, less one: a flat top reaches further back than its readings show."""
    rivals = rivals[rivals > 0]
    return float(max(rivals.max() / place, place / rivals.min()) - 1) if place > 0 and len(rivals) else 0.0


def _smooth_top(x: Floats, y: Floats, scatter: float) -> tuple[float, float, Floats] | None:
    """The top of a cubic in x = ln(position), its position, and the positions that are as high within its error.

    The rows are narrowed towards the top until the cubic follows them to within the noise, so that it cannot round
    off a sharp peak. None if no cubic does, as through serrations.
    """
    highest = float(y.max())
    while len(np.unique(x)) >= 12:
        cubic = np.polynomial.Polynomial.fit(x, y, 3)
        grid, smooth = cubic.linspace(1000)
        top = float(smooth.max())
        if is_noise(np.append(y - cubic(x), max(highest - top, 0)), scatter):
            # The cubic's own misfit may be as large as the noise, however many rows there are.
            level = smooth >= top - 2 * scatter
            return top, float(np.exp(grid[smooth.argmax()])), np.exp(grid[level])
        run = max(1, len(y) // 16)
        totals = np.cumsum(np.append(0.0, y))
        middle = int((totals[run:] - totals[:-run]).argmax()) + run // 2
        keep = slice(-(-middle // 5), len(y) - max(1, (len(y) - middle) // 5))
        x, y = x[keep], y[keep]
    return None


def tooth_depth(position: Floats, stress: Floats, row: int) -> float:
    """The depth of the deepest dip near the top from which the load recovers, if that is no noise of the sensor."""
    near = np.flatnonzero((position > 0.5 * position[row]) & (stress > 0.97 * stress[row]))
    if not len(near):
        return 0.0
    top = stress[max(near[0] - 5, int(np.argmax(position > 0.5 * position[row]))) : near[-1] + 11]
    depth = np.minimum(np.maximum.accumulate(top), np.maximum.accumulate(top[::-1])[::-1]) - top
    sensor = noise(stress[: int(np.argmax(stress > 0.6 * stress[row]))])
    return float(depth.max()) if 6 * sensor < depth.max() < 0.1 * stress[row] else 0.0
