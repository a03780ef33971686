"""Options that several commands share. Those for settings are made from `Settings`, so a new setting has a flag."""

import datetime
import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

import click

from fleetplan.models.settings import Settings

Command = Callable[..., Any]

PATH = click.Path(path_type=Path)
_PLACEHOLDERS = {bool: "true|false", int: "N", float: "X", datetime.date: "YYYY-MM-DD", NoneType: ""}

out_folder = click.option("--out", required=True, type=PATH, metavar="DIR", help="The folder for the results.")


class SettingOption(click.Option):
    """Its text goes to `Settings` unparsed, so that a flag is validated exactly as scenario.toml is."""


class CommandWithSettings(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], "Settings, which override scenario.toml": []}
        own, settings = sections.values()
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                (settings if isinstance(option, SettingOption) else own).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def flag_of(setting: str) -> str:
    return f"--{setting.replace('_', '-')}"


def values_of(annotation: Any) -> str:
    """What a setting takes, such as "daily|weekly" or "N"."""
    kinds = get_args(annotation)
    if get_origin(annotation) is Literal:
        return "|".join(map(str, kinds))
    if get_origin(annotation) is dict:
        return "TOML"
    if get_origin(annotation) is Annotated:
        return values_of(kinds[0])
    return "|".join(filter(None, map(values_of, kinds))) if kinds else _PLACEHOLDERS.get(annotation, "TEXT")


def _options(name: str) -> list[Callable[[Command], Command]]:
    setting, flag = Settings.model_fields[name], flag_of(name)
    default = "" if setting.default is None else f" [default: {str(setting.default).lower()}]"
    values = values_of(setting.annotation)
    option = functools.partial(click.option, cls=SettingOption, default=None)
    described = functools.partial(option, flag, name, metavar=values, help=f"{setting.description}{default}")
    if "true|false" not in values:
        return [described()]
    return [described(is_flag=False, flag_value="true"), option(f"--no-{flag[2:]}", is_flag=True, hidden=True)]


def setting_options(names: Iterable[str] = Settings.model_fields) -> Callable[[Command], Command]:
    """Give a command a flag for each setting. It receives those that were used as the dictionary `overrides`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_overrides(**arguments: Any) -> Any:
            overrides = {}
            for name in names:
                value, negated = arguments.pop(name), arguments.pop(f"no_{name}", None)
                if negated and value is not None:
                    raise click.UsageError(f"Give only one of {flag_of(name)} and {flag_of(f'no_{name}')}.")
                if negated or value is not None:
                    overrides[name] = "false" if negated else value
            return command(overrides=overrides, **arguments)

        decorated: Command = with_overrides
        for option in reversed([option for name in names for option in _options(name)]):
            decorated = option(decorated)
        return decorated

    return decorate
