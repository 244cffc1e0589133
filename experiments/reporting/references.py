"""The sources of the built-in methods, as BibTeX. A field that is not confirmed is left out."""

from collections.abc import Sequence

TSP = "IEEE Transactions on Signal Processing"
SPL = "IEEE Signal Processing Letters"
SOURCES: dict[str, dict[str, str]] = {
    "ppbss": {
        "author": "Mohammadzadeh, Saeed and de Lamare, Rodrigo C. and Zakharov, Yuriy",
        "title": "Covariance Matrix Construction with Preprocessing-Based Spatial Sampling for "
        "Robust Adaptive Beamforming",
        "journal": "arXiv:2510.17823",
        "year": "2025",
    },
    "est": {
        "author": "Zheng and Zheng and Wang and Zhang",
        "journal": "IEEE Transactions on Vehicular Technology",
        "year": "2018",
    },
    "urglq": {
        "author": "Luo, Tao and Chen, Peng and Cao, Zhenxin and Zheng, Le and Wang, Zongxin",
        "title": "{URGLQ}: An Efficient Covariance Matrix Reconstruction Method for Robust "
        "Adaptive Beamforming",
        "journal": "IEEE Transactions on Aerospace and Electronic Systems",
        "volume": "59",
        "number": "5",
        "pages": "5634--5645",
        "year": "2023",
        "doi": "10.1109/TAES.2023.3263386",
    },
    "sv": {
        "author": "Khabbazibasmenj, A. and Vorobyov, S. A. and Hassanien, A.",
        "title": "Robust Adaptive Beamforming Based on Steering Vector Estimation with as Little "
        "as Possible Prior Information",
        "journal": TSP,
        "volume": "60",
        "number": "6",
        "pages": "2974--2987",
        "year": "2012",
    },
    "sub": {
        "author": "Huang and Sheng and Ma",
        "title": "Modified Projection Approach for Robust Adaptive Array Beamforming",
        "journal": "Signal Processing",
        "year": "2012",
    },
    "spss": {"author": "Zhang and Liu and Leng and Wang and Shi", "journal": SPL, "year": "2016"},
    "meps": {
        "author": r"Mohammadzadeh, Saeed and Nascimento, V{\'\i}tor H. and de Lamare, Rodrigo C. "
        "and Kukrer, Osman",
        "title": "Maximum Entropy-Based Interference-Plus-Noise Covariance Matrix Reconstruction "
        "for Robust Adaptive Beamforming",
        "journal": SPL,
        "volume": "27",
        "pages": "845--849",
        "year": "2020",
        "doi": "10.1109/LSP.2020.2994527",
    },
    "worst_case": {
        "author": "Vorobyov, S. A. and Gershman, A. B. and Luo, Z.-Q.",
        "title": "Robust Adaptive Beamforming Using Worst-Case Performance Optimization: A "
        "Solution to the Signal Mismatch Problem",
        "journal": TSP,
        "volume": "51",
        "number": "2",
        "pages": "313--324",
        "year": "2003",
        "doi": "10.1109/TSP.2002.806865",
    },
    "gu_leshem": {
        "author": "Gu, Yujie and Leshem, Amir",
        "title": "Robust Adaptive Beamforming Based on Interference Covariance Matrix "
        "Reconstruction and Steering Vector Estimation",
        "journal": TSP,
        "volume": "60",
        "number": "7",
        "pages": "3881--3885",
        "year": "2012",
        "doi": "10.1109/TSP.2012.2194289",
    },
    "robust_capon": {
        "author": "Li, Jian and Stoica, Petre and Wang, Zhisong",
        "title": "On Robust {Capon} Beamforming and Diagonal Loading",
        "journal": TSP,
        "volume": "51",
        "number": "7",
        "pages": "1702--1715",
        "year": "2003",
        "doi": "10.1109/TSP.2003.812831",
    },
    "jade": {
        "author": r"Cardoso, Jean-Fran{\c{c}}ois and Souloumiac, Antoine",
        "title": "Blind Beamforming for Non-{Gaussian} Signals",
        "journal": "IEE Proceedings F (Radar and Signal Processing)",
        "volume": "140",
        "number": "6",
        "pages": "362--370",
        "year": "1993",
        "doi": "10.1049/ip-f-2.1993.0054",
    },
    "glc": {
        "author": "Du and Li and Stoica",
        "title": "Fully Automatic Computation of Diagonal Loading Levels for Robust Adaptive "
        "Beamforming",
        "year": "2010",
    },
    "eigenspace": {"author": "Chang and Yeh", "year": "1992"},
    "subspace": {"author": "Yuan and Gan", "year": "2017"},
}
SAME_SOURCE = {"ppbss_literal": "ppbss"}


def citation_key(method: str) -> str | None:
    """None for a method that has no one source."""
    method = SAME_SOURCE.get(method, method)
    return f"ppbss:{method.replace('_', '-')}" if method in SOURCES else None


def incomplete(methods: Sequence[str]) -> list[str]:
    """Those whose entries lack pages, and perhaps more. A preprint has none."""
    return [name for name in _sources(methods) if name != "ppbss" and "pages" not in SOURCES[name]]


def bibliography(methods: Sequence[str]) -> str:
    entries = [
        "% The methods that were compared. Each entry has only fields that were confirmed.\n"
    ]
    for name in _sources(methods):
        note = "% Incomplete: look this one up before you submit.\n" * len(incomplete([name]))
        fields = "".join(f"  {field} = {{{text}}},\n" for field, text in SOURCES[name].items())
        entries.append(f"{note}@article{{{citation_key(name)},\n{fields}}}\n")
    return "\n".join(entries)


def _sources(methods: Sequence[str]) -> list[str]:
    return [
        name for name in dict.fromkeys(SAME_SOURCE.get(m, m) for m in methods) if name in SOURCES
    ]
