"""Draws what three programs save on each kind of file, and how long they take, as an SVG."""

import math
from dataclasses import dataclass

from plot import GRID, OURS, THEIRS, WIDTH, picture, text

LABELS, GAP, TOP, BAR, SPACE = 140, 50, 58, 11, 9
PANEL = (WIDTH - LABELS - 2 * GAP) // 2
TIMES = LABELS + PANEL + GAP
COLOURS = "#c4c0b8", THEIRS, OURS


@dataclass
class Result:
    saving: float
    seconds: float


@dataclass
class Group:
    """One kind of file, with a result for each program."""

    name: str
    results: list[Result]


def bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR - 1}" fill="{colour}"/>'


def note(x: float, y: float, words: str) -> str:
    return f'<g font-size="10">{text(x, y + BAR - 2, words, "start")}</g>'


def draw(programs: tuple[str, ...], groups: list[Group]) -> str:
    pitch = len(programs) * BAR + SPACE
    bottom = TOP + len(groups) * pitch
    times = [result.seconds for group in groups for result in group.results]
    low, high = math.floor(math.log10(min(times))), math.ceil(math.log10(max(times)))

    def x_of(seconds: float) -> float:
        return TIMES + PANEL * (math.log10(seconds) - low) / (high - low)

    parts = [
        text(LABELS, TOP - 10, "Space saved (longer is better)", "start"),
        text(TIMES, TOP - 10, "Seconds to create (further left is faster)", "start"),
    ]
    for number, (program, colour) in enumerate(zip(programs, COLOURS)):
        x = LABELS + 70 * number
        parts += [bar(x, 14, BAR, colour), text(x + BAR + 5, 23, program, "start")]
    ticks = [(LABELS + PANEL * share / 100, f"{share}%") for share in range(0, 101, 25)]
    ticks += [(x_of(10**power), f"{10**power:g}") for power in range(low, high + 1)]
    for place, words in ticks:
        parts.append(f'<path d="M{place:.0f} {TOP - 4}V{bottom}" stroke="{GRID}"/>')
        parts.append(text(place, bottom + 14, words))
    for number, group in enumerate(groups):
        top = TOP + number * pitch
        parts.append(text(LABELS - 8, top + (pitch - SPACE) / 2 + 4, group.name, "end"))
        for y, result, colour in zip(range(top, bottom, BAR), group.results, COLOURS):
            width, place = PANEL * max(result.saving, 0), x_of(result.seconds)
            parts += [
                bar(LABELS, y, width, colour),
                note(LABELS + width + 4, y, f"{result.saving:.0%}"),
                f'<circle cx="{place:.1f}" cy="{y + BAR / 2}" r="4" fill="{colour}"/>',
                note(place + 7, y, f"{result.seconds:.1f}"),
            ]
    return picture(bottom + 24, parts)
