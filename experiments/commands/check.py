"""Try your method on a few trials, and find the flags that it needs.

It shows what each argument gets and what comes back. It also tries the other sign of the phase,
the conjugate, the other outputs, and other forms of the inputs. Overrides such as scene=classic
choose the scene, and +method.NAME.KEY=VALUE gives an option.
"""

from experiments.commands.added_methods import CALL_HELP, method_entries
from experiments.commands.arguments import override_parser, show_config
from experiments.sources import FORMS, split_method


def main(argv: list[str]) -> None:
    parser = override_parser("check", __doc__, "my_bf.m --call '[~, w] = my_bf(X, L, a)'")
    parser.usage = "%(prog)s [NAME=]SOURCE [--call CALL] [KEY=VALUE ...]"
    parser.add_argument("--method", metavar="NAME=SOURCE", help=f"the source, which is {FORMS}")
    parser.add_argument("--call", metavar="CALL", help=CALL_HELP)
    args = parser.parse_intermixed_args(argv)
    if not (args.method or args.overrides):
        parser.error(f"name the method to check, as {FORMS}")
    text = args.method or args.overrides.pop(0)
    entries = method_entries([text], [args.call] if args.call else [])

    from experiments.config.composer import Composer
    from experiments.suites.check import check

    composer = Composer(args.config_dir, added=entries)
    if args.cfg:
        return show_config(composer.compose(args.overrides))
    page, failure = check(composer, args.overrides, next(iter(entries)), split_method(text)[1])
    print(page, flush=True)
    if failure:
        raise ValueError(failure)
