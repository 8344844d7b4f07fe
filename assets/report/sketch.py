"""A small line chart as SVG, for Dagster's UI, which runs no scripts."""

from collections.abc import Sequence
from html import escape

import numpy as np
import pandas as pd

from assets.report.measures import STYLES

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 540, 48, 220


def _text(x: float, y: float, words: str, extra: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {extra}>{escape(words)}</text>'


def sketch(title: str, rows: pd.DataFrame, time: str, measures: Sequence[str]) -> str:
    """Children per woman over time, a line for each measure, broken where it is NULL."""
    times, values = rows[time].to_numpy(dtype=float), rows[list(measures)].to_numpy(dtype=float)
    first, last, top = times.min(), max(times.max(), times.min() + 1), np.ceil(np.nan_to_num(values).max() + 0.01)
    xs = np.interp(times, (first, last), (_LEFT, _RIGHT))
    parts = [
        '<rect width="560" height="264" fill="white"/>',
        _text(_LEFT, 16, title, 'font-weight="bold"'),
        _text((_LEFT + _RIGHT) / 2, 256, time.capitalize()),
        _text(-(_TOP + _BOTTOM) / 2, 18, "Children per woman", 'text-anchor="middle" transform="rotate(-90)"'),
        _text(_LEFT, 238, f"{first:.0f}"),
        _text(_RIGHT, 238, f"{last:.0f}"),
    ]
    for level in np.linspace(0, top, 3):
        y = np.interp(level, (0, top), (_BOTTOM, _TOP))
        parts += [f'<path d="M{_LEFT} {y:.0f}H{_RIGHT}" stroke="#ddd"/>', _text(_LEFT - 14, y + 4, f"{level:g}")]
    for position, measure in enumerate(measures):
        style, known = STYLES[measure], np.isfinite(values[:, position])
        ys = np.interp(values[:, position], (0, top), (_BOTTOM, _TOP))
        joined = np.r_[False, known[:-1]]
        path = "".join(f"{'L' if joined[at] else 'M'}{xs[at]:.1f} {ys[at]:.1f}" for at in np.flatnonzero(known))
        parts.append(f'<path d="{path}" fill="none" stroke="{style["colour"]}" stroke-width="2"/>')
        parts.append(_text(_LEFT + 110 * position, 36, style["label"], f'fill="{style["colour"]}"'))
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="560" height="264" font-family="sans-serif" font-size="12">'
    )
    return opening + "".join(parts) + "</svg>"
