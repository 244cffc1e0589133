# No errors.
name: none

_about_:
  title: no errors
