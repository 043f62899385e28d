"""Sentences that fit a terminal, which would otherwise break them in the middle of a word."""

import os
import textwrap
from typing import TextIO


def wrapped(text: str, stream: TextIO) -> str:
    """The text broken at spaces, to the terminal's width. Paths and flags stay whole, and a pipe gets it as it is."""
    try:
        width = os.get_terminal_size(stream.fileno()).columns
    except (AttributeError, OSError, ValueError):
        return text
    lines = (
        textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False) if 0 < width < len(line) else line
        for line in text.split("\n")
    )
    return "\n".join(lines)
