# Other people's curves over ours. The scenes and run counts are fixed, so only `seed` applies, and
# `solver` to Elnashar's figures.
kind: outside
