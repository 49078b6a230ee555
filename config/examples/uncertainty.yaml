# How sure is the longest reporting interval at 30 NM, and which assumption matters most?
# The distributions are for illustration; take your own from monitoring.
title: Uncertainty of a reporting interval

sweeps:
  doubt:
    model: longitudinal
    separation_nm: 30
    rnp_nm: 4
    speed_scale_kt: 5.5            # the nominal values
    speed_limit_kt: 75
    uncertain:
      speed_scale_kt: {uniform: [4.5, 6.5]}
      speed_limit_kt: {uniform: [60, 90]}
      pairs_per_hour: {triangular: [1, 4, 6]}
      vertical_overlap: {normal: [0.55, 0.05]}
    solve: interval_min
