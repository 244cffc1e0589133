# Each source has two coherent echoes from anywhere.
name: multipath
errors:
  multipath:
    {_target_: experiments.mismatch.Multipath, echoes: 2, amplitude: 0.3, max_deg: 80, ring_max_deg: 180}

_about_:
  title: multipath
