"""The files in `assets`, and the one way in which a page's template is filled in."""

from importlib.resources import files

import jinja2

from ..messages import restated, say


def asset(name: str) -> str:
    return (files("rebarfit.outputs") / "assets" / name).read_text("utf-8")


def new_environment() -> jinja2.Environment:
    """It escapes users' text, and says each message in the language now spoken."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=restated,
        # Folding a template's constants costs more than it saves.
        optimized=False,
    )
    environment.globals["say"] = say
    return environment
