# The signal is a fixed angle off the look direction: half the sector.
name: pointing
errors:
  pointing: {_target_: experiments.mismatch.PointingError, degrees: "${ppbss.half:${scene.sector_deg}}"}

_about_:
  title: a fixed pointing error
