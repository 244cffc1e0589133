# Every source is up to 4° off its presumed direction.
name: look
errors:
  signal_direction: {_target_: experiments.mismatch.DirectionError, of: signal, max_deg: 4}
  interferer_directions: {_target_: experiments.mismatch.DirectionError, of: interferers, max_deg: 4}

_about_:
  title: look-direction errors
