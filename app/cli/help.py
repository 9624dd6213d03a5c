"""How `--help` looks. A command's docstring says what it does, and then has `$` examples."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

_PROMPT = "$ "


def _parts(command: TyperCommand | TyperGroup) -> tuple[str, list[str]]:
    """Its description and its examples. A group without any shows its commands' first ones."""
    description, *rest = inspect.cleandoc(command.help or "").split(f"\n{_PROMPT}")
    examples = [example.strip() for example in rest]
    if isinstance(command, TyperGroup) and not examples:
        examples = [_parts(each)[1][0] for each in _commands_of(command)]
    return description.strip(), examples


def _commands_of(group: TyperGroup) -> list[TyperCommand | TyperGroup]:
    return [each for each in group.commands.values() if isinstance(each, TyperCommand | TyperGroup)]


def _name_of(argument: TyperArgument) -> str:
    return argument.metavar or (argument.name or "").upper()


def _option_row(option: TyperOption) -> tuple[str, str]:
    names, help = " / ".join([*option.opts, *option.secondary_opts]), option.help or ""
    if option.is_flag:
        return names, help
    has_default = option.show_default and option.default not in (None, "")
    value = option.metavar or "TEXT"
    return f"{names} {value}", help + f" By default, {option.default}." * bool(has_default)


def _sections(
    command: TyperCommand | TyperGroup, context: Any
) -> Iterator[tuple[str, tuple[str, str]]]:
    for inner in _commands_of(command) if isinstance(command, TyperGroup) else ():
        summary = _parts(inner)[0].partition(". ")[0].rstrip(".")
        yield "Commands", (inner.name or "", f"{summary}.")
    for each in command.get_params(context):
        if isinstance(each, TyperArgument) and each.help:
            yield "Arguments", (_name_of(each), each.help)
        elif isinstance(each, TyperOption):
            yield each.rich_help_panel or "Options", _option_row(each)


def _write_help(command: TyperCommand | TyperGroup, context: Any, formatter: Any) -> None:
    description, examples = _parts(command)
    command.format_usage(context, formatter)
    formatter.write_paragraph()
    formatter.write_text(description)
    sections: dict[str, list[tuple[str, str]]] = {}
    for title, row in _sections(command, context):
        sections.setdefault(title, []).append(row)
    for title, rows in sections.items():
        with formatter.section(title):
            formatter.write_dl(rows)
    with formatter.section("Examples" if len(examples) > 1 else "Example"):
        formatter.write("".join(f"  {example}\n" for example in examples))


class _Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (each for each in self.params if isinstance(each, TyperArgument))
        return [
            "[OPTIONS]",
            *(_name_of(a) if a.required else f"[{_name_of(a)}]" for a in arguments),
        ]


class _Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)


class Commands(typer.Typer):
    def __init__(self, help: str | None = None, *, add_completion: bool = False) -> None:
        super().__init__(
            cls=_Group,
            help=help,
            add_completion=add_completion,
            no_args_is_help=True,
            pretty_exceptions_enable=False,
            rich_markup_mode=None,
        )

    def command(self, name: str | None = None, **settings: Any) -> Callable[[Any], Any]:
        return super().command(name, cls=_Command, **settings)
