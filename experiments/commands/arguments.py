"""The arguments that the commands share."""

from pathlib import Path

import yaml

from experiments.commands.parser import Parser
from experiments.config.composer import Composer, readable_errors, to_plain
from experiments.engine.settings import Execution
from experiments.files import new_output_folder
from experiments.results.folders import check_destination


def override_parser(command: str, description: str | None, example: str) -> Parser:
    parser = Parser(
        prog=f"ppbss {command}",
        description=description,
        epilog=f"Example: ppbss {command} {example}",
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "--config-dir", type=Path, help="a folder with your own method/ and scenario/ files"
    )
    parser.add_argument(
        "--cfg", nargs="?", const="job", choices=["job"], help="print every setting and stop"
    )
    return parser


def show_config(composer: Composer, overrides: list[str]) -> None:
    with readable_errors():
        print(yaml.safe_dump(to_plain(composer.compose(overrides)), sort_keys=False), end="")


def destination(execution: Execution, label: str, published: bool = False) -> Path:
    """`out`; or figures/ for a run with the published settings; or a new folder."""
    if execution.out is None and not published:
        return new_output_folder(label)
    folder = Path(execution.out or "figures").expanduser()
    check_destination(folder)
    return folder
