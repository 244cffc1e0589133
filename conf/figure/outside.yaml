# Other people's curves over ours. The scenes and run counts are theirs, so only `solver` and `seed`
# apply.
kind: outside
