"""The scripts and styles keep to what the oldest browsers in docs/hosting.md understand."""

import re

from neomort import paths

# Missing from Firefox 115, Safari 16.4 or Chrome 111, by MDN's compatibility data.
TOO_NEW = r"""
    (Map|Object)\.groupBy | Promise\.(withResolvers|try) | Array\.fromAsync | AbortSignal\.any
    | checkVisibility | (show|hide|toggle)Popover\( | URL\.(canParse|parse) | RegExp\.escape
    | \.(union|intersection|difference|isSubsetOf|isSupersetOf|isDisjointFrom)\(
    | \.(keys|values|entries)\(\)\.(map|filter|find|some|every|forEach|reduce|toArray)\(
    | light-dark\( | @starting-style | @scope | \(from\ var | ^\s*&[\ :.]
"""
# A style sheet may use these for a nicety, but a script would throw or wait for ever.
TOO_NEW_FOR_SCRIPTS = r"| :has\( | requestIdleCallback"


def test_nothing_is_too_new():
    patterns = {".css": TOO_NEW, ".js": TOO_NEW + TOO_NEW_FOR_SCRIPTS}
    found = [
        f"{path.name}: {match[0]}"
        for path in paths.ASSETS.rglob("*")
        if path.suffix in patterns
        for match in re.finditer(patterns[path.suffix], path.read_text("utf-8"), re.X | re.M)
    ]
    assert found == []
