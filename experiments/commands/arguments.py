"""The arguments that the commands share. The library loads after they are parsed."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from experiments.commands.added_methods import add_method_flags, method_entries
from experiments.commands.parser import Parser

if TYPE_CHECKING:
    from experiments.config.composer import Composer
    from experiments.config.loading import Config
    from experiments.config.overrides import Change
    from experiments.engine.settings import Execution


class OverrideParser(Parser):
    def parse_intermixed_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Take Hydra's `--cfg job` for `--cfg`, which so cannot swallow the next override."""
        words: list[str] = []
        for word in args:
            if word != "job" or words[-1:] != ["--cfg"]:
                words.append("--cfg" if word == "--cfg=job" else word)
        return super().parse_intermixed_args(words, namespace)


def override_parser(
    command: str, description: str | None, example: str, methods: bool = False
) -> Parser:
    parser = OverrideParser(
        prog=f"ppbss {command}",
        description=description,
        epilog=f"Example: ppbss {command} {example}",
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-cd",
        "--config-dir",
        type=Path,
        help="a folder with your own method/, scene/ or scenario/ files",
    )
    parser.add_argument("--cfg", action="store_true", help="print every setting and stop")
    if methods:
        add_method_flags(parser)
    return parser


def composer_for(args: Namespace, **settings: Any) -> "Composer":
    """A composer with the folder of `--config-dir`, and the methods of `--method` added."""
    from experiments.config.composer import Composer

    added = method_entries(args.method, args.call)
    return Composer(**{"config_dir": args.config_dir, **settings}, added=added)


def add_tune_flag(parser: Parser) -> None:
    parser.add_argument(
        "--tune",
        action="append",
        default=[],
        metavar="method.NAME.KEY=A,B,C",
        help="try these values of an option, and tune the other methods too; may repeat",
    )


def tuned(args: Namespace) -> list["Change"]:
    from experiments.config.overrides import Change

    lists = [value_list("--tune", text) for text in args.tune]
    if wrong := [key for key, _ in lists if not key.startswith("method.")]:
        raise ValueError(f"--tune takes a method's option, as in method.mine.gamma, not {wrong[0]}")
    return [Change(f"tune.{key}", values) for key, values in lists]


def value_list(flag: str, text: str) -> tuple[str, Any]:
    """The key and the values of a flag's KEY=A,B,C."""
    from experiments.config.overrides import Change

    key, _, values = text.rpartition("=")
    if not (key and values):
        raise ValueError(f"{flag} takes KEY=A,B,C, as in method.mine.gamma=1,10, not {text!r}")
    listed = values if values.startswith(("[", "range(")) else f"[{values}]"
    return key.lstrip("+"), Change.read(f"sweep.values={listed}").value


def show_config(config: "Config") -> None:
    import yaml

    from experiments.config.loading import to_plain

    print(yaml.safe_dump(to_plain(config), sort_keys=False), end="")


def destination(execution: "Execution", label: str, published: bool = False) -> Path:
    """`out`; or figures/ for a run with the published settings; or a new folder."""
    from experiments.files import new_output_folder
    from experiments.results.folders import check_destination

    usual = "figures" if published else new_output_folder(label)
    folder = Path(execution.out or usual).expanduser()
    check_destination(folder)
    return folder
