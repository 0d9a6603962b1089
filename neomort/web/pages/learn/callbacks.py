"""A lesson's answer to an address."""

from functools import partial
from typing import Any

from dash import Dash

from neomort.errors import NeomortError
from neomort.hazards import Parameter
from neomort.util.options import Choices, write_number
from neomort.web.pages.lab.view import MONTH
from neomort.web.pages.learn.lessons import LESSONS, Lesson
from neomort.web.pages.learn.pages import page_name
from neomort.web.pages.learn.scenes import scene
from neomort.web.state.links import read_link, read_sliders
from neomort.web.state.scene import base_scene
from neomort.web.state.wiring import wire


def register(app: Dash) -> None:
    for lesson in LESSONS:
        wire(app, page_name(lesson), partial(show, lesson))


def open_link(lesson: Lesson, query: object) -> tuple[dict[str, float], dict[str, str], list[str]]:
    """Return the sliders' values, the link's keys for those that were moved, and notices."""
    controls = list(lesson.controls)
    if lesson.age is not None:
        controls.append(Parameter("age", lesson.age, MONTH, "", low=MONTH[0], high=MONTH[1]))
    _, notices = read_link(Choices, query, elsewhere=[control.name for control in controls])
    values = read_sliders(controls, query, notices)
    link = {c.name: write_number(values[c.name]) for c in controls if values[c.name] != c.typical}
    return values, link, notices


def show(lesson: Lesson, query: object) -> dict[str, Any]:
    values, link, notices = open_link(lesson, query)
    try:
        return {"scene": base_scene(query, link, notices) | scene(lesson, values)}
    except NeomortError as error:
        return {"scene": base_scene(query, link, notices, problem=str(error))}
