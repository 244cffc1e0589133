"""Measure speed. The tables are printed, and saved in a new folder under outputs/."""

from importlib import import_module
from pathlib import Path

from experiments.commands.parser import Parser

# A child's peak memory starts from its parent's, so whole commands run before this one grows.
PARTS = ("scaling", "commands", "speed", "complexity")


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss bench", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; or out=DIR")
    words = parser.parse_args(argv).words

    from threadpoolctl import threadpool_limits

    from experiments.files import new_output_folder, write_csv, write_text
    from experiments.staging import check_folder, staged
    from experiments.views import markdown
    from ppbss.checks import unknown

    outs = [Path(word.removeprefix("out=")) for word in words if word.startswith("out=")]
    chosen = [word for word in words if not word.startswith("out=")] or PARTS
    for name in chosen:
        if name not in PARTS:
            raise unknown("part", name, PARTS)
    folder = outs[-1] if outs else new_output_folder("bench")
    check_folder(folder)
    for name in filter(chosen.__contains__, PARTS):
        part = import_module(f"experiments.benchmark.speed.{name}")
        print(f"\n{part.__doc__}", flush=True)
        with threadpool_limits(1):
            table, notes = part.measure()
        cells = table.map(lambda c: c if isinstance(c, str) else f"{float(f'{c:.3g}'):g}")
        text = "\n".join([markdown.table(list(table), cells.to_numpy(), padded=True), "", *notes])
        print(text)
        with staged(folder) as aside:
            write_text(aside / f"{name}.md", f"{text}\n")
            write_csv(aside / f"{name}.csv", table)
            if hasattr(part, "draw"):
                part.draw(table, aside / name)
    print(f"\nwrote {folder}")
