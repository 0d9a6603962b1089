"""One table of results, in three forms that cannot drift apart: Python, a command, and its rows."""

import json
import shlex
from dataclasses import dataclass, field
from keyword import iskeyword
from typing import Any

import pandas as pd

from neomort import api

_COMMANDS = {"load": "table"}
_NUMBERS = {"variance", "index", "bootstrap", "seed", "age"}
_MAX_LINE_LENGTH = 88
_MADE_UP_FILE = "made-up.csv"


@dataclass(frozen=True)
class Call:
    """`function(subject, **options, **parameters).member(**arguments)` of the public API.

    Options and arguments are written as on the command line. A subject that is a dictionary holds
    the columns of a made-up table.
    """

    title: str
    function: str
    subject: str | dict[str, list[Any]]
    options: dict[str, Any] = field(default_factory=dict)
    member: str = "to_frame"
    arguments: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, float] = field(default_factory=dict)

    def frame(self) -> pd.DataFrame:
        subject = self.subject if isinstance(self.subject, str) else pd.DataFrame(self.subject)
        result = getattr(api, self.function)(subject, **self._keywords)
        return getattr(result, self.member)(**self.arguments) if self.member else result

    @property
    def _keywords(self) -> dict[str, Any]:
        options = {f"{name}_" if iskeyword(name) else name: v for name, v in self.options.items()}
        return options | self.parameters

    def python(self, variable: str) -> str:
        subject = _literal(self.subject)
        subject = subject if isinstance(self.subject, str) else f"pandas.DataFrame({subject})"
        first = f"{'result' if self.member else variable} = neomort.{self.function}"
        lines = [_called(first, [subject, *_assigned(self._keywords)])]
        if self.member:
            lines.append(_called(f"{variable} = result.{self.member}", _assigned(self.arguments)))
        return "\n".join(lines)

    def command(self) -> str:
        arguments = {"at" if name == "ages" else name: v for name, v in self.arguments.items()}
        flags = self.options | {"set": [f"{name}={v!r}" for name, v in self.parameters.items()]}
        flags |= arguments | ({} if self.member in ("to_frame", "") else {"show": self.member})
        made_up = not isinstance(self.subject, str)
        subject = _MADE_UP_FILE if made_up else shlex.quote(str(self.subject))
        words = [f"neomort {_COMMANDS.get(self.function, self.function)} {subject}"]
        for name, given in (flags | {"format": "csv"}).items():
            for value in given if isinstance(given, list) else [given]:
                words.append(
                    f"--{name}" if value is True else f"--{name} {shlex.quote(str(value))}"
                )
        line = (" " if len(" ".join(words)) <= _MAX_LINE_LENGTH else " \\\n  ").join(words)
        if made_up:
            rows = pd.DataFrame(self.subject).to_csv(index=False, lineterminator="\n")
            return f"cat > {_MADE_UP_FILE} <<'END'\n{rows}END\n{line}"
        return line


def python_script(calls: list[Call]) -> str:
    imports = "import neomort"
    if any(isinstance(call.subject, dict) for call in calls):
        imports += "\nimport pandas"
    return "\n\n".join([imports, *(f"# {c.title}\n{c.python('rows')}\nprint(rows)" for c in calls)])


def shell_script(calls: list[Call]) -> str:
    return "\n\n".join(f"# {call.title}\n{call.command()}" for call in calls)


def _literal(value: object) -> str:
    return repr(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def _assigned(values: dict[str, Any]) -> list[str]:
    def assigned(name: str, value: object) -> str:
        if iskeyword(name):
            return f"**{_literal({name: value})}"
        is_number = name in _NUMBERS and not str(value).endswith("h")
        return f"{name}={value if is_number else _literal(value)}"

    return [assigned(*pair) for pair in values.items()]


def _called(start: str, arguments: list[str]) -> str:
    line = f"{start}({', '.join(arguments)})"
    if len(line) <= _MAX_LINE_LENGTH:
        return line
    return "\n".join([f"{start}(", *(f"    {argument}," for argument in arguments), ")"])
