"""What --help prints: what a command does, examples, and its flags under headings."""

import inspect
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from typer.core import TyperCommand, TyperGroup

from lexfront.cli.flags import HEADINGS
from lexfront.cli.wrapping import lines_of, width_of

EXAMPLES = {
    "front": ["front mahajan-gupta --solves 20 --out front.json"],
    "solve": ["solve mahajan-gupta --level-bound delay=550"],
    "compare": ["compare mahajan-gupta --solves 10 --seeds 1"],
    "check": ["solve demo --out plan.json", "check demo plan.json"],
    "dispatch": ["solve demo --out plan.json", "dispatch demo plan.json --out shipments.csv"],
    "compromise": ["compromise mahajan-gupta --method zimmermann"],
    "stress": ["solve demo --out plan.json", "stress demo plan.json --draws 100"],
    "generate": ["generate --sources 3 --destinations 4 --out network.xlsx"],
    "convert": ["convert demo --out demo.xlsx"],
    "report": ["front mahajan-gupta --solves 20 --out front.json", "report front.json --out front.html"],
    "export": ["export mahajan-gupta --out model.lp"],
}
"""Each runs as it stands, in an empty folder."""

_WIDEST, _TERM = 100, 26
"""The longest line that is easy to read, and the column at which a flag's meaning starts."""


class CommandHelp(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        width, parameters = _width(), self.get_params(ctx)
        needed = [_term(each) for each in parameters if each.required]
        sections = [
            lines_of(f"Usage: {ctx.command_path} {' '.join(needed)} [OPTIONS]", width),
            lines_of(inspect.cleandoc(self.help or ""), width),
            ["Example:", *(line for example in EXAMPLES[self.name or ""] for line in _shell_lines(example, width))],
        ]
        for heading in HEADINGS:
            if own := [(_term(each), _meaning(each)) for each in parameters if _heading(each) == heading]:
                sections.append([f"{heading}:", *_definitions(own, width)])
        return "\n\n".join(map("\n".join, sections))


class OverviewHelp(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        width = _width()
        commands = [(name, (command.help or "").partition("\n")[0]) for name, command in self.commands.items()]
        sections = [
            [f"Usage: {ctx.command_path} COMMAND [OPTIONS]"],
            lines_of(inspect.cleandoc(self.help or ""), width),
            ["Example:", *_shell_lines("front demo", width)],
            ["Commands:", *_definitions(commands, width, 14)],
            ["Options:", *_definitions(((_term(each), _meaning(each)) for each in self.get_params(ctx)), width, 14)],
            lines_of("lexfront COMMAND --help shows a command's flags, and an example.", width),
        ]
        return "\n\n".join(map("\n".join, sections))


def _width() -> int:
    return min(width_of(sys.stdout), _WIDEST)


def _heading(parameter: Any) -> str:
    """A flag that no heading lists says what the command is to do."""
    if parameter.param_type_name == "argument":
        return "Arguments"
    return next((heading for heading, flags in HEADINGS.items() if set(parameter.opts) & set(flags)), "What to do")


def _term(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar)
    return f"{', '.join([*parameter.opts, *parameter.secondary_opts])} {parameter.metavar or ''}".strip()


def _meaning(parameter: Any) -> str:
    shown = parameter.default is not None and not isinstance(parameter.default, bool)
    remarks = [f"Default: {parameter.default}."] * shown + ["May be repeated."] * bool(parameter.multiple)
    return " ".join([parameter.help or "", *remarks])


def _definitions(entries: Iterable[tuple[str, str]], width: int, column: int = _TERM) -> Iterator[str]:
    """Each term with its meaning beside it, or below it if the term is long."""
    column = min(column, width // 3)
    for term, meaning in entries:
        lead = f"  {term}"
        if len(lead) + 2 > column:
            yield lead
            lead = ""
        for line in lines_of(meaning, width - column):
            yield lead.ljust(column) + line
            lead = ""


def _shell_lines(example: str, width: int) -> list[str]:
    """A command that can be pasted, also where it takes several lines."""
    glued = re.sub(r"(--\S+) ", "\\1\N{NO-BREAK SPACE}", f"lexfront {example}")  # A flag stays beside its value.
    return ("  " + " \\\n    ".join(lines_of(glued, width - 6))).replace("\N{NO-BREAK SPACE}", " ").split("\n")
