# The scenes of doa.yaml, with our refined estimator beside the paper's.
kind: doa
overrides: [scenario=look, scene.snr_db=-20, sweep.key=scene.inr_db]
panels:
  One interferer: ['scene.interferers=[30]']
  Two interferers: ['scene.interferers=[30,50]']
refined:  # each curve's label, and its options of RefinedPPBSS
  Refined, parabola: {degree: 2}
  Refined, constant track: {degree: 0}
