# Phase errors accumulate along each source's wavefront.
name: wavefront
errors:
  wavefront: {_target_: experiments.mismatch.WavefrontDistortion, step_std_rad: 0.2}

_about_:
  title: wavefront distortion
