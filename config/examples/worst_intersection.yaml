# Circular 343 puts the intersection of crossing tracks one reporting interval ahead of the first
# aircraft. That is not the worst place for it. This study sets beside it the average over all
# places, and the worst place.
title: Crossing tracks by the place of the intersection

sweeps:
  crossing:
    model: longitudinal
    separation_nm: [20, 30]
    rnp_nm: 2
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    tau_model: mod0
    angle_deg: [5, 45, 90]
    intersection: [circular, averaged, worst]
    interval_min: {from: 0, to: 30, step: 5}
    solve: interval_min
    table: {across: intersection}

tables:
  intervals:
    sweep: crossing
    title: Reporting interval by the place of the intersection
    across: intersection
  risks:
    sweep: crossing
    title: Risk with a report every 15 minutes
    quantity: risk
    across: intersection
    select: {interval_min: 15}

figures:
  risk:
    sweep: crossing
    x: interval_min
    lines: [angle_deg, intersection]
    select: {separation_nm: 20}
