# A line of 8 that looks at 40°, with an interferer at 47°.
sensors: 8
look: 40
interferers: [47, -15]
snapshots: 200
sector_deg: 4.0
unit_norm: false
