# Which ADS-C reporting interval keeps a longitudinal minimum within the target level of safety?
# Run:  riskcore run study.yaml --out results
# 'riskcore models longitudinal' lists every parameter with its unit and default.
title: Reporting intervals for an oceanic airspace
tls: 5e-9                          # fatal accidents per flight hour

sweeps:
  oceanic:                         # results go to a folder of this name
    model: longitudinal
    separation_nm: [15, 20, 30]    # a list or a range is an axis of the full factorial grid
    rnp_nm: [2, 4]
    cases:                         # one axis along which several parameters move together
      Mach assigned: {speed_scale_kt: 2.5, speed_limit_kt: 50}
      not assigned: {speed_scale_kt: 5.5, speed_limit_kt: 75}
    offset_nm: [0, 0.5, random]
    tau_model: [mod0, mod2]        # how soon a controller intervenes
    speed_kt: 480                  # a single value is fixed
    interval_min: {from: 0, to: 30, step: 1}
    solve: interval_min            # find where the risk reaches the target along this axis
    table: {across: offset_nm}     # the table's columns; the other axes make its rows
