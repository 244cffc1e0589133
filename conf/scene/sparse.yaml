# 6 sensors spread unevenly over 8.5 wavelengths.
positions: [0, 0.5, 2, 5, 6, 8.5]
look: 0
interferers: [20, -45]
snapshots: 100
sector_deg: 2.0
unit_norm: false
