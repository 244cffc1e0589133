# A line of 4, whose main beam holds an interferer.
sensors: 4
look: 0
interferers: [-40, 25]
snapshots: 200
sector_deg: 4.0
unit_norm: false
