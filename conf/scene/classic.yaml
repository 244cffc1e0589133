# Gu and Leshem's: a line of 10 that looks at 5°, with 30 snapshots.
sensors: 10
look: 5
interferers: [-50, -20]
snapshots: 30
sector_deg: 4.0
unit_norm: false
