"""The end of `ppbss sweep --help`: what can be chosen, and the common keys."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

from experiments.config.locations import descriptions

GROUPS = {
    "scene": "scenes (scene=NAME)",
    "scenario": "scenarios (scenario=NAME, or [A,B] for both)",
    "sweep": "sweeps (sweep=NAME)",
    "method": "methods (methods=[A,B])",
}
KEYS = {
    "runs=100": "trials at each point",
    "seed=0": "the same seed gives the same trials",
    "sweep.values=[0,10,20]": "the points",
    "sweep.key=KEY": "sweep any number, such as method.loaded.loading_db",
    "scene.KEY=VALUE": "sensors, positions, snapshots, snr_db, inr_db, sir_db, look, interferers",
    "+method.NAME.KEY=VALUE": "an option of a method, such as opposite_sign=true",
    "solver=dual": "solve the convex problems without cvxpy, which is faster",
    "tune=true": "give each method its best options for this scene",
    "metrics=[wng_db]": "also measure the white noise gain, or null_db, the depth of the nulls",
    "jobs=2": "processes; by default, one for each core",
    "cache=all": "also reuse the results of your own methods; false reuses nothing",
    "out=FOLDER": "by default, a new folder under outputs/",
}


def describe_choices(parser: ArgumentParser) -> None:
    sections = {title: descriptions(group) for group, title in GROUPS.items()}
    sections["common keys (--cfg prints them all)"] = KEYS
    blocks = [
        "\n".join([f"{title}:", *(f"  {name:<23} {line}" for name, line in lines.items())])
        for title, lines in sections.items()
    ]
    parser.epilog = "\n\n".join([*blocks, parser.epilog or ""])
    parser.formatter_class = RawDescriptionHelpFormatter
