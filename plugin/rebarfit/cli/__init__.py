"""The `rebarfit` command."""

import argparse
import gc
import glob
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from .._version import VERSION
from ..cores import allow_a_second_process
from ..errors import RebarfitError
from ..messages import LANGUAGES, restated, say, speaking
from .exits import answer_other_exits_with, is_lack_of_memory

_OUT = ("-o", "--out", "--output")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rebarfit",
        description=say("cli.help_purpose"),
        epilog=say("cli.exit_codes"),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"rebarfit {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, models: bool = True) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        own.add_argument("--lang", choices=LANGUAGES, help=say("cli.help_lang"))
        if models:
            own.add_argument("models", nargs="+", metavar="MODEL.ifc", help=say("cli.help_models"))
        return own

    demo = command("demo", say("cli.help_demo"), models=False)
    demo.add_argument(*_OUT, default="rebarfit-demo", metavar="DIR", help=say("cli.help_demo_out"))
    check, fix = (
        command("check", say("cli.help_check")),
        command("fix", say("cli.help_fix")),
    )
    for own in (check, fix):
        own.epilog = say("cli.exit_codes")
        own.add_argument(*_OUT, required=own is fix, metavar="DIR", help=say("cli.help_out"))
        own.add_argument("--config", metavar="FILE", help=say("cli.help_config"))
        own.add_argument("--survey", metavar="FILE", help=say("cli.help_survey"))
        own.add_argument("--survey-sheet", metavar="NAME", help=say("cli.help_survey_sheet_name"))
        own.add_argument("--survey-unit", metavar="UNIT", help=say("cli.help_survey_unit"))
        own.add_argument("--survey-axes", metavar="AXES", help=say("cli.help_survey_axes"))
        own.add_argument("--loads", metavar="FILE", help=say("cli.help_loads"))
        own.add_argument("--json", metavar="FILE", help=say("cli.help_json"))
        own.add_argument(
            "--fail-on",
            action="append",
            metavar="KINDS",
            help=say("cli.help_fail_on"),
        )
        own.add_argument(
            "--formats",
            metavar="LIST",
            help=say("cli.help_formats"),
        )
    check.add_argument("--baseline", metavar="FILE", help=say("cli.help_baseline"))
    fix.add_argument("--corners", metavar="LAYOUT", help=say("cli.help_corners"))
    analyse = command("analyse", say("analysis.help"))
    analyse.epilog = say("analysis.exit_codes")
    analyse.add_argument(*_OUT, required=True, metavar="DIR", help=say("analysis.help_out"))
    analyse.add_argument("--config", metavar="FILE", help=say("analysis.help_config"))
    analyse.add_argument("--against", action="append", metavar="OTHER.ifc", help=say("proof.help_against"))
    analyse.add_argument("--on", action="append", default=[], metavar="NAME", help=say("proof.help_on"))
    analyse.add_argument("--loads", metavar="FILE", help=say("cli.help_loads"))
    analyse.add_argument("--layouts", action="store_true", help=say("proof.help_layouts"))
    fix.add_argument("--analyse", action="store_true", help=say("proof.help_analyse"))
    for own in (analyse, fix):
        own.add_argument("--cell", type=float, metavar="MM", help=say("analysis.help_cell"))
        own.add_argument("--seeds", type=int, metavar="N", help=say("analysis.help_seeds"))
        own.add_argument("--scheduler", metavar="ADDRESS", help=say("proof.help_scheduler"))
    seismic = command("seismic", say("seismic.help"))
    seismic.epilog = say("seismic.exit_codes")
    seismic.add_argument(*_OUT, required=True, metavar="DIR", help=say("seismic.help_out"))
    seismic.add_argument("--config", metavar="FILE", help=say("cli.help_config"))
    seismic.add_argument("--record", metavar="FILE", help=say("seismic.help_record"))
    schedule = command("schedule", say("cli.help_schedule"))
    schedule.add_argument("--config", metavar="FILE", help=say("cli.help_config"))
    schedule.add_argument(*_OUT, required=True, metavar="FILE", help=say("cli.help_schedule_output"))
    sheet = command("survey-sheet", say("cli.help_survey_sheet"))
    sheet.add_argument(*_OUT, required=True, metavar="FILE", help=say("cli.help_survey_sheet_output"))
    sheet.add_argument("--config", metavar="FILE", help=say("cli.help_config"))
    rule = command("rule", say("cli.help_rule"), models=False)
    rule.add_argument("name", nargs="?", metavar="NAME")
    rule.add_argument("values", nargs="*", metavar="key=value")
    rule.add_argument("--json", metavar="FILE", help=say("cli.help_rule_json"))
    rule.add_argument("--plot", metavar="FILE", help=say("cli.help_rule_plot"))
    command("schema", say("cli.help_schema"), models=False)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "rule":
        from .rules import rule_command

        return rule_command(arguments)
    from .commands import COMMANDS

    return COMMANDS[arguments.command](arguments)


def _expanded(name: str) -> list[str]:
    """Windows leaves wildcards to the program. A bracket is no wildcard there."""
    if os.path.exists(name) or not {"*", "?"} & set(name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"))) or [name]


def _language(argv: Sequence[str] | None) -> str:
    """Found before the real parse, so that its help and its errors are in that language too."""
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for option in ("--lang", "--config"):
        early.add_argument(option, nargs="?")
    given = early.parse_known_args(argv)[0]
    if given.lang in LANGUAGES:
        return str(given.lang)
    if given.config:
        from ..inputs.config import load_config

        # The command itself will say what is wrong with the file.
        with suppress(RebarfitError):
            return load_config(given.config).output.lang
    return "en"


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe has a code page, which may lack φ or a Japanese name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with speaking(_language(argv)):
        return _main(argv)


def _main(argv: Sequence[str] | None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    # Files and key=value pairs may also follow an option.
    if extra and (
        any(each.startswith("-") for each in extra) or not {"models", "values"} & vars(arguments).keys()
    ):
        parser.error(say("cli.unrecognized", arguments=" ".join(extra)))
    getattr(arguments, "models", getattr(arguments, "values", [])).extend(extra)
    if getattr(arguments, "formats", None) is not None and not arguments.out:
        parser.error(say("cli.formats_need_out"))
    for key in ("models", "against"):
        if names := getattr(arguments, key, None):
            setattr(arguments, key, [found for name in names for found in _expanded(name)])
    try:
        code = _run(arguments)
        sys.stdout.flush()
        return code
    except RebarfitError as error:
        message = restated(error.message)
    except KeyboardInterrupt:
        message = say("cli.interrupted")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except Exception as error:
        if is_lack_of_memory(error):
            message = say("cli.no_memory")
        elif os.environ.get("REBARFIT_DEBUG"):
            raise
        else:
            message = say("cli.internal_error", kind=type(error).__name__, cause=str(error))
    sys.stdout.flush()
    print(f"rebarfit: {message}", file=sys.stderr)
    return 2


def run() -> NoReturn:
    """The process's own entry, which may tune the interpreter as `main` must not."""
    # The arrays are narrow, so BLAS threads would only spin against our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes millions of objects and few cycles, so collecting only costs time.
    gc.disable()
    # Stopped from outside, a run clears away its unfinished files as it does after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code = 2
    try:
        answer_other_exits_with(code)
        allow_a_second_process()
        code = main()
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else code
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        with suppress(Exception):
            sys.stdout.flush()
            sys.stderr.flush()
        # Every file is closed by now, and freeing a large model piece by piece takes seconds.
        os._exit(code)
