# The signal is spread over five paths that fade independently.
name: incoherent_scattering
errors:
  incoherent_scattering: {_target_: experiments.mismatch.IncoherentScattering, paths: 4, std_deg: 4}

_about_:
  title: incoherent local scattering
