# The input SNR, in dB.
key: scene.snr_db
values: [-20, -15, -10, -5, 0, 5, 10, 15, 20, 25, 30, 35, 40]
