"""Draws size against speed or time as an SVG: one panel for packing, and one for unpacking.

The picture has a white background of its own, so it reads the same on a light and a dark page."""

import itertools
import math
from dataclasses import dataclass

from measure import Point

PANEL, LEFT, TOP, BOTTOM, GAP = 420, 56, 62, 46, 24
WIDTH = LEFT + 2 * PANEL + GAP + 12
OURS, THEIRS, GRID = "#0b62c4", "#66625c", "#e6e6e6"
MAX_SIZE_LINES = 12
Box = tuple[float, float, float, float]


@dataclass
class Axis:
    """The horizontal, logarithmic axis of a panel, with a value for each point."""

    title: str
    values: list[float]


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def marker(x: float, y: float, is_peer: bool) -> str:
    paint = f'fill="#fff" stroke="{THEIRS}" stroke-width="1.5"' if is_peer else f'fill="{OURS}"'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" {paint}/>'


def overlap(a: Box, b: Box) -> float:
    return max(0, min(a[2], b[2]) - max(a[0], b[0])) * max(0, min(a[3], b[3]) - max(a[1], b[1]))


def label(x: float, y: float, point: Point, taken: list[Box]) -> str:
    """Beside its marker, on whichever side covers least of what is there."""
    width = 6.4 * len(point.name)
    places = [
        (x + 7, y - 6, "start"),
        (x - 7 - width, y - 6, "end"),
        (x - width / 2, y - 18, "middle"),
        (x - width / 2, y + 6, "middle"),
        (x + 3, y - 18, "start"),
        (x + 3, y + 6, "start"),
        (x - 3 - width, y - 18, "end"),
        (x - 3 - width, y + 6, "end"),
    ]
    anchors = {(left, top, left + width, top + 12): anchor for left, top, anchor in places}
    box = min(anchors, key=lambda candidate: sum(overlap(candidate, other) for other in taken))
    taken.append(box)
    start = {"start": box[0], "middle": box[0] + width / 2, "end": box[2]}[anchors[box]]
    return text(start, box[3] - 2, point.name, anchors[box], THEIRS if point.is_peer else OURS)


def size_lines(points: list[Point]) -> range:
    """Round numbers of megabytes, from below the smallest point to above the largest."""
    low, high = min(p.size for p in points) // 10**6, max(p.size for p in points) // 10**6
    steps = (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))
    step: int = next(step for step in steps if high - low < step * MAX_SIZE_LINES)
    return range(low // step * step, high // step * step + step + 1, step)


def panel(left: float, height: int, axis: Axis, points: list[Point]) -> list[str]:
    low, high = math.log10(min(axis.values)) - 0.3, math.log10(max(axis.values)) + 0.3
    sizes = size_lines(points)
    bottom = height - BOTTOM

    def x_of(value: float) -> float:
        return left + PANEL * (math.log10(value) - low) / (high - low)

    def y_of(megabytes: float) -> float:
        return bottom - (bottom - TOP) * (megabytes - sizes[0]) / (sizes[-1] - sizes[0])

    parts = [text(left + PANEL / 2, height - 10, axis.title)]
    for power, step in itertools.product(range(-3, 5), (1, 2, 5)):
        if low <= math.log10(value := step * 10**power) <= high:
            parts += [
                f'<path d="M{x_of(value):.0f} {TOP}V{bottom}" stroke="{GRID}"/>',
                text(x_of(value), bottom + 16, f"{value:g}"),
            ]
    for size in sizes:
        parts.append(f'<path d="M{left} {y_of(size):.0f}h{PANEL}" stroke="{GRID}"/>')
        parts += [text(left - 6, y_of(size) + 4, f"{size} MB", "end")] * (left == LEFT)
    places = [(x_of(value), y_of(point.size / 1e6)) for point, value in zip(points, axis.values)]
    taken = [(x - 5, y - 5, x + 5, y + 5) for x, y in places]
    taken += [(left - 99, 0, left, height), (left + PANEL, 0, left + PANEL + 99, height)]
    taken.append((left, bottom + 4, left + PANEL, height))
    for (x, y), point in zip(places, points):
        parts += [marker(x, y, point.is_peer), label(x, y, point, taken)]
    return parts


def picture(height: int, parts: list[str]) -> str:
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">',
        f'<rect width="{WIDTH}" height="{height}" rx="6" fill="#fff"/>',
    ]
    return "\n".join([*head, *parts, "</svg>\n"])


def draw(title: str, height: int, points: list[Point], packing: Axis, unpacking: Axis) -> str:
    parts = [
        f'<g font-size="15">{text(LEFT, 24, title, "start")}</g>',
        marker(LEFT + 4, 42, False),
        text(LEFT + 13, 46, "pleat", "start", OURS),
        marker(LEFT + 74, 42, True),
        text(LEFT + 83, 46, "other programs", "start", THEIRS),
        *panel(LEFT, height, packing, points),
        *panel(LEFT + PANEL + GAP, height, unpacking, points),
    ]
    return picture(height, parts)


def draw_methods(points: list[Point], input_size: int) -> str:
    megabytes = input_size / 1e6
    unit = "MB/s on one core (further right is faster)"
    return draw(
        f"Packed size of {megabytes:.0f} MB of English text (lower is smaller)",
        440,
        points,
        Axis(f"Packing, {unit}", [megabytes / p.encode_seconds for p in points]),
        Axis(f"Unpacking, {unit}", [megabytes / p.decode_seconds for p in points]),
    )
