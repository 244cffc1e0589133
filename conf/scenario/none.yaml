# No errors.
name: none
