# A line of 32, with an interferer 5° from the look direction.
sensors: 32
look: 0
interferers: [5, -25]
snapshots: 200
sector_deg: 1.5
unit_norm: false
