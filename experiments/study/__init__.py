"""What every suite shares: planning a grid of sweeps, running it, timing and tuning."""
