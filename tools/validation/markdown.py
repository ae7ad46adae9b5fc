"""Tables and numbers for the page."""

import numpy as np


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def percent(value, reference, digits=1):
    return f"{100 * (value / reference - 1):+.{digits}f} %"


def beside(value, reference, digits=3):
    return f"{value:.{digits}f} ({percent(value, reference)})"


def spread(errors, digits=1):
    return f"{100 * np.min(errors):+.{digits}f} to {100 * np.max(errors):+.{digits}f}" if len(errors) else "-"
