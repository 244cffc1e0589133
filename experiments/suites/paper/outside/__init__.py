"""Curves from other people's books and code, beside ours. docs/reproduction.md has the settings.

elnashar.csv: published. Elnashar, Robust Adaptive Beamforming and Its Applications, figures 1.11,
    1.12, 1.16 and 1.19, from github.com/ayelnashar/robust-adaptive-beamforming-book (475119f).
elnashar_spss.csv: published. Figure 4.2 of the same book, from that repository (ce5a6b7, MIT).
van_trees.csv: a formula. Van Trees, Optimum Array Processing, the approximation in figure 7.5.
meps.csv: regenerated. IPN_PSEUR.m of github.com/Saeedmzadeh/Robust-adaptive-Beamforming (411b04c),
    by MEPS's authors, run under Octave.
sv.csv: published, and read from vector figures. Figures 3 and 5 of Khabbazibasmenj, Vorobyov and
    Hassanien, Asilomar 2010, pp. 1102-1106; figure 2 of Vorobyov, Signal Processing 93 (2013),
    pp. 3264-3277.
"""
