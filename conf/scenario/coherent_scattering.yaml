# The signal also comes by four coherent paths near its own.
name: coherent_scattering
errors:
  coherent_scattering: {_target_: experiments.mismatch.CoherentScattering, paths: 4, std_deg: 2}

_about_:
  title: coherent local scattering
