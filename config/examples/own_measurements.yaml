# An airspace's own initial separations and intervention times, beside the circular's assumptions.
# The figures here are made up: put your own in their place. 'riskcore monitor' derives a speed
# scale and a histogram from position reports.
title: Reporting intervals from measured separations and intervention times

sweeps:
  local:
    model: longitudinal
    separation_nm: [20, 30]
    rnp_nm: 4
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    pairs_per_hour: 4              # the same for both intervention models
    separation_law:
      - uniform
      - name: measured
        edges_nm: [0, 5, 10, 20, 50, 100, 250]        # above the minimum
        weights: [0.01, 0.015, 0.045, 0.18, 0.3, 0.45]
    tau_model:                     # as few times as these get a caution: measure hundreds
      - mod2
      - name: measured             # without weights, every time counts equally
        times_min: [1.8, 2.1, 2.2, 2.4, 2.5, 2.7, 2.8, 2.9, 3.0, 3.1,
                    3.2, 3.4, 3.5, 3.7, 3.9, 4.2, 4.8, 5.9, 7.6, 11.2]
    interval_min: {from: 0, to: 30, step: 1}
    solve: interval_min
    table: {across: tau_model}
